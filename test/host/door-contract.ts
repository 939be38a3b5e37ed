// What holds for work, whichever way it reaches a host.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { action, input, UnknownOutcomeError } from 'missiontree';
import { type Host, openHost } from 'missiontree/host';
import { rosTransport } from 'missiontree/ros';
import { describe, expect, onTestFinished, test } from 'vitest';
import { goalIdText } from '../../src/ros/messages/goal-id.js';
import { LATCHED } from '../../src/ros/topics/latest.js';
import { folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { copyOf } from '../store/store-rig.js';

const step = (name: string, rest = '') => `<Step name="${name}" ${rest}/>`;
const MISSIONS = {
  add: '<Script code="sum := a + 1"/>',
  quick: step('quick'),
  long: `<Finally>${step('long', 'waits="true"')}${step('stow')}</Finally>`,
  route: '<FollowWaypoints file="{route}"/>',
  typo: '<Stpe/>',
};

/**
 * `openDoor(start)` calls `start(options)` to open a host, and gives a door to it: `send(mission, inputs)` resolves to
 * `{ result, cancel }` once the door has acknowledged the work; `cancelAll()` and `unblock(resource)` resolve when done.
 */
export function describeDoor(name: string, openDoor) {
  async function site() {
    const files = Object.entries(MISSIONS).map(([mission, root]) => [`m/${mission}.xml`, missionOf(root)]);
    const folder = folderWith({ ...Object.fromEntries(files), 'm/near.csv': '0,0,0\n', 'far.csv': '0,0,0\n' });
    const began: string[] = [];
    const heard = new Set<() => void>();
    let loseLink: () => void;
    const Step = action('Step', {
      ports: { waits: input.boolean({ default: false }) },
      claims: () => 'arm',
      repeatable: true,
      async run({ waits }, { node, signal }) {
        began.push(node.name);
        for (const hear of heard) hear();
        if (!waits) return;
        await new Promise((_, reject) => {
          loseLink = () => reject(new UnknownOutcomeError('The link broke.'));
          signal.addEventListener('abort', () => reject(signal.reason));
        });
      },
    });
    const settings = {
      missions: [join(folder, 'm')],
      store: join(folder, 'robot.db'),
      log: { file: join(folder, 'log') },
    };
    const start = async (options = {}, store = settings.store) => {
      const placeOf = () => ({ own: { nodes: [Step] }, simulate: true });
      const host = await openHost({ ...settings, store }, { ...options, placeOf });
      onTestFinished(() => host.close());
      return host;
    };
    let host: Host;
    const door = await openDoor(async (options) => {
      host = await start(options);
      return host;
    });
    /** Sends the mission that runs until it is stopped, and waits until it does. */
    const occupy = async () => {
      const running = new Promise<void>((resolve) => heard.add(resolve));
      const sent = await door.send('long');
      await running;
      return sent;
    };
    const history = () =>
      host.store.history
        .list()
        .map(({ name, status }) => `${name} ${status}`)
        .sort();
    return { door, host, folder, began, occupy, history, start, loseLink: () => loseLink() };
  }

  describe(`work that comes ${name}`, () => {
    test('runs with its inputs, and is in the history', async () => {
      const { door, host } = await site();
      expect(await (await door.send('add', { a: 2 })).result).toMatchObject({ status: 'SUCCEEDED' });
      const [{ id }] = host.store.history.list();
      expect(host.store.history.get(id)).toMatchObject({ name: 'add', blackboard: { sum: 3 } });
    });

    test('is checked before it waits, and disturbs nothing if it has a mistake', async () => {
      const { door, occupy, history } = await site();
      await occupy();
      const { status, reason } = await (await door.send('typo')).result;
      expect([status, reason, history()]).toEqual(['FAILED', expect.stringContaining('Stpe'), ['long RUNNING']]);
    });

    test("opens no file outside the owner's folders", async () => {
      const { door, folder } = await site();
      for (const route of [resolve(folder, 'far.csv'), '../far.csv']) {
        const { status, reason } = await (await door.send('route', { route })).result;
        expect([status, reason]).toEqual(['FAILED', expect.stringContaining('path-from-request')]);
      }
      expect(await (await door.send('route', { route: 'near.csv' })).result).toMatchObject({ status: 'SUCCEEDED' });
    });

    test('is on the disk when it is acknowledged, and after a crash waits in view until it is resumed', async () => {
      const { door, host, occupy, start, began, folder } = await site();
      await occupy();
      await door.send('quick');
      const { commands } = (await start({}, copyOf(host.store))).executor();
      expect(commands.list().map(({ name, status, isLeftOver }) => [name, status, isLeftOver])).toEqual([
        ['long', 'INTERRUPTED', true],
        ['quick', 'QUEUED', true],
      ]);
      expect(readFileSync(join(folder, 'log'), 'utf8')).toContain('Unfinished missions in the store: 2');
      const [long, quick] = commands.list();
      await commands.cancel(long.id);
      await commands.resume(quick.id);
      expect([(await quick.result).status, began]).toEqual(['SUCCEEDED', ['long', 'stow', 'quick']]);
    });

    test('waits for its turn, and is CANCELED there without having begun', async () => {
      const { door, host, occupy, began, history } = await site();
      const long = await occupy();
      const [first, second] = [await door.send('quick'), await door.send('add', { a: 1 })];
      await first.cancel();
      expect((await first.result).status).toBe('CANCELED');
      await long.cancel();
      expect([(await long.result).status, (await second.result).status]).toEqual(['CANCELED', 'SUCCEEDED']);
      expect([began, history()]).toEqual([
        ['long', 'stow'],
        ['add SUCCEEDED', 'long CANCELED', 'quick CANCELED'],
      ]);
      expect(host.store.history.list({ status: 'CANCELED' }).map(({ reason }) => reason)).toEqual([
        'canceled',
        'canceled',
      ]);
    });

    test('does not start once all has been canceled', async () => {
      const { door, occupy, began, history } = await site();
      const sent = [await occupy(), await door.send('quick')];
      await door.cancelAll();
      for (const { result } of sent) expect((await result).status).toBe('CANCELED');
      expect([began, history()]).toEqual([
        ['long', 'stow'],
        ['long CANCELED', 'quick CANCELED'],
      ]);
    });

    test('does not start after an unknown outcome, and not on what is blocked until a person frees that', async () => {
      const { door, occupy, began, loseLink } = await site();
      const sent = [await occupy(), await door.send('add', { a: 1 })];
      loseLink();
      expect(await Promise.all(sent.map(({ result }) => result))).toMatchObject([
        { status: 'FAILED', reason: expect.stringContaining('unknown-outcome') },
        { status: 'CANCELED', reason: expect.stringContaining('unknown outcome') },
      ]);
      expect((await (await door.send('quick')).result).reason).toContain('resource-blocked');
      await door.unblock('arm');
      expect([(await (await door.send('quick')).result).status, began]).toEqual(['SUCCEEDED', ['long', 'quick']]);
    });
  });
}

/** The door of a host's own ROS node. `nodes()` gives that node, which is called `site`, and a client's beside it. */
export function rosDoor(nodes) {
  return async (start) => {
    const { server, client } = await nodes();
    await start({ ros: server });
    const call = async (type: string, service: string, request) => {
      const { success, message } = await client
        .service(`missiontree_interfaces/srv/${type}`, `site/${service}`)
        .call(request);
      expect(success, message).toBe(true);
    };
    const transport = rosTransport(client, 'site');
    const acknowledge = new Map<string, () => void>();
    const hear = ({ status_list }) =>
      status_list.map(({ goal_info }) => acknowledge.get(goalIdText(goal_info.goal_id.uuid))?.());
    client.subscribe('action_msgs/msg/GoalStatusArray', 'site/execute_mission/_action/status', hear, LATCHED);
    return {
      async send(tree: string, blackboard = {}) {
        const task = transport.submit({ tree, blackboard });
        await Promise.race([task.result, new Promise<void>((resolve) => acknowledge.set(task.id, resolve))]);
        return task;
      },
      cancelAll: () => call('ControlMission', 'cancel', { id: '' }),
      unblock: (resource: string) => call('Unblock', 'unblock', { resource }),
    };
  };
}
