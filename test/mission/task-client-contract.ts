import { fileURLToPath } from 'node:url';
import { createExecutor, TaskClient } from 'missiontree';
import { readMission } from 'missiontree/host';
import { describe, expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { Work } from './fixtures/task-nodes.js';

export const CONTRACT_NODES = fileURLToPath(new URL('./fixtures/task-nodes.js', import.meta.url));
export const CONTRACT_TREES = fileURLToPath(new URL('./fixtures/known-trees.xml', import.meta.url));

/** The executor that the contract needs, for a transport whose other end is in this process. */
export async function contractExecutor(options) {
  return createExecutor({ nodes: [Work], trees: [await readMission(CONTRACT_TREES)], ...options });
}

const FOREVER = '<Work name="long" takes="600000"/>';
const command = (root: string, rest = {}) => ({ missionPlan: missionOf(root), ...rest });

/**
 * What a `TaskClient` does over any transport. `transportTo(whenBusy)` gives a transport to an idle executor with that
 * setting, the nodes of `CONTRACT_NODES` and the trees of `CONTRACT_TREES`. Every test leaves the executor idle.
 */
export function describeTaskClient(name: string, transportTo) {
  describe(`a TaskClient ${name}`, () => {
    async function connect(whenBusy = 'queue') {
      const transport = await transportTo(whenBusy);
      const client = new TaskClient(transport);
      expect(await client.waitForServer(60_000)).toBe(true);
      const results = [];
      client.on('result', (result) => results.push(result));
      const run = async (sent) => {
        await client.sendCommand(sent);
        return client.waitForResult();
      };
      /** Sends a command, and waits until it is running. */
      const begin = async (root = FOREVER) => {
        const running = new Promise((resolve) => client.once('feedback', resolve));
        const id = await client.sendCommand(command(root));
        await running;
        return id;
      };
      return { transport, client, results, run, begin };
    }

    test('gets SUCCEEDED with the outputs, from typed inputs', async () => {
      const { client, run } = await connect();
      const blackboard = { n: 20, shelf: '007', ok: true, pose: { x: 1.5, tags: ['é', '"'] } };
      const result = await run(command('<Script code="n += 1"/>', { blackboard }));
      expect(result).toMatchObject({ status: 'SUCCEEDED', blackboard: { ...blackboard, n: 21 } });
      expect([result.reason, result.failure]).toEqual([undefined, undefined]);
      expect(await client.waitForResult(0)).toEqual(result);
    });

    test('runs a tree that the executor knows, by name or as a subtree', async () => {
      const { run } = await connect();
      expect((await run({ tree: 'Double', blackboard: { given: 4 } })).blackboard.twice).toBe(8);
      expect((await run(command('<SubTree ID="Double" given="5" twice="{out}"/>'))).blackboard.out).toBe(10);
    });

    test('gets FAILED with the node, its place and the cause', async () => {
      const { run } = await connect();
      expect(await run(command('\n<Work name="drawer" jams="true"/>'))).toMatchObject({
        status: 'FAILED',
        reason: expect.stringContaining('2:1 drawer jammed: The drawer is stuck.'),
        failure: { code: 'jammed', node: 'drawer', position: { line: 2, column: 1 }, details: { drawer: 3 } },
      });
    });

    test('gets FAILED with the mistakes of a bad command, and the executor goes on', async () => {
      const { run } = await connect();
      const misspelt = await run(command('\n<Work taks="1"/>'));
      expect(misspelt).toMatchObject({ status: 'FAILED', diagnostics: [{ code: 'unknown-port', line: 2 }] });
      for (const bad of [{ missionPlan: '<root><oops' }, { tree: 'Dubble' }, {}]) {
        expect(await run(bad)).toMatchObject({ status: 'FAILED', reason: expect.stringMatching(/\w/) });
      }
      expect((await run(command('<Work/>'))).status).toBe('SUCCEEDED');
    });

    test('hears the running leaves, and gets RUNNING while there is no result', async () => {
      const { client } = await connect();
      expect(await client.waitForResult(10)).toEqual({ status: 'RUNNING' });
      const heard = new Promise((resolve) => client.on('feedback', (now) => now.running[0].progress && resolve(now)));
      const id = await client.sendCommand(command(FOREVER));
      expect(await heard).toMatchObject({ id, running: [{ path: 'long', type: 'Work', progress: { left: 600_000 } }] });
      expect(await client.waitForResult(20)).toEqual({ status: 'RUNNING' });
      await client.cancel();
      expect((await client.waitForResult()).status).toBe('CANCELED');
    });

    test('gets CANCELED only after the cleanup has run', async () => {
      const { client, begin } = await connect();
      await begin(`<Finally>${FOREVER}<Work takes="200" _onSuccess="stowed := true"/></Finally>`);
      await client.cancel();
      await client.cancel();
      const result = await client.waitForResult();
      expect(result).toMatchObject({ status: 'CANCELED', blackboard: { stowed: expect.anything() } });
      expect(result.elapsedMs).toBeGreaterThanOrEqual(200);
    });

    test('can cancel at once, and a cancel while idle touches no later command', async () => {
      const { client, run } = await connect();
      await client.sendCommand(command(FOREVER));
      await client.cancel();
      expect((await client.waitForResult()).status).toBe('CANCELED');
      await client.cancel();
      expect((await run(command('<Work takes="50"/>'))).status).toBe('SUCCEEDED');
    });

    test('has its commands queued in order', async () => {
      const { client, results } = await connect();
      const ids = [];
      for (const takes of [150, 20, 50]) ids.push(await client.sendCommand(command(`<Work takes="${takes}"/>`)));
      await client.waitForResult();
      expect(results.map(({ id, status }) => [id, status])).toEqual(ids.map((id) => [id, 'SUCCEEDED']));
    });

    test('has an urgent command run at once, and those that wait run by their priority', async () => {
      const { transport, client, begin } = await connect();
      await begin('<Sleep msec="600000"/>');
      const order = [];
      const submit = (rest) =>
        transport.submit(command('<Work takes="20"/>', rest)).result.then(() => order.push(rest));
      const waiting = [submit({ priority: 1 }), submit({ priority: 2 })];
      await submit({ urgent: true });
      await client.cancel();
      await Promise.all(waiting);
      expect(order).toEqual([{ urgent: true }, { priority: 2 }, { priority: 1 }]);
    });

    test("cancels its own queued command, and not another client's", async () => {
      const { transport, client, begin } = await connect();
      await begin();
      const other = new TaskClient(transport);
      await other.sendCommand(command('<Script code="ran := true"/>'));
      expect(await other.waitForResult(100)).toEqual({ status: 'RUNNING' });
      await other.cancel();
      expect(await other.waitForResult()).toMatchObject({ status: 'CANCELED', elapsedMs: 0 });
      expect(await client.waitForResult(50)).toEqual({ status: 'RUNNING' });
      await client.cancel();
      await client.waitForResult();
    });

    test('is refused while the executor is busy, if that is its rule', async () => {
      const { client, begin, run } = await connect('refuse');
      const id = await begin();
      expect(await run(command('<Work/>'))).toMatchObject({ status: 'FAILED', reason: expect.stringContaining(id) });
      const ended = new Promise((resolve) => client.once('result', resolve));
      await client.cancel();
      expect(await ended).toMatchObject({ id, status: 'CANCELED' });
    });

    test('preempts, if that is the rule, but not with a bad command', async () => {
      const { begin, run, results } = await connect('preempt');
      const id = await begin();
      await run(command('<Wrok/>'));
      expect(results).toHaveLength(1);
      expect((await run(command('<Work takes="50"/>'))).status).toBe('SUCCEEDED');
      expect(results[1]).toMatchObject({ id, status: 'CANCELED', reason: 'preempted' });
    });
  });
}
