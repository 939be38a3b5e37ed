import { createServer } from 'node:net';
import { Command } from 'commander';
import { action, condition, createExecutor, input, output, parseMission, syncAction, VirtualClock } from 'missiontree';
import { groot2Publisher, openHost } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { executorFrom, withSettingOptions } from '../../src/cli/options/setting-options.js';
import { missionOf } from '../run-tree.js';
import { groot2Client } from './client.js';

/** Below the ports that the system hands out, and apart from those of another run of the tests. */
let nextPort = 10_000 + (process.pid % 400) * 50;
const turn = () => new Promise((resolve) => setImmediate(resolve));

async function rig(options = {}) {
  const log = [];
  const gates = new Map();
  const nodes = [
    action('Gate', {
      repeatable: true,
      run: (_, { node, signal }) =>
        new Promise((resolve) => {
          log.push(`${node.name} start`);
          gates.set(node.name, resolve);
          signal.addEventListener('abort', () => resolve(log.push(`${node.name} abort`) && undefined));
        }),
    }),
    syncAction('Put', {
      ports: { value: input.number({ default: 2.5 }), out: output.number() },
      run: ({ value }, { node }) => log.push(`${node.name} ran`) && { out: value },
    }),
    condition('Yes', { test: () => true }),
  ];
  let fallSilent = () => {};
  const wall = {
    setTimer(_, callback) {
      fallSilent = callback;
      return { cancel() {} };
    },
  };
  nextPort += 2;
  const port = nextPort;
  const plugins = [groot2Publisher({ port, wall, ...options })];
  const executor = await createExecutor({ nodes, plugins, clock: new VirtualClock(), beatMs: 3_600_000 });
  const client = groot2Client(port);
  onTestFinished(() => executor.close().finally(client.close));
  await client.isSubscribed;
  const until = (line) => expect.poll(() => log, { interval: 1 }).toContain(line);
  const open = async (name) => {
    await until(`${name} start`);
    gates.get(name)();
    await turn();
  };
  const start = (root, rest) => executor.start(missionOf(root, rest));
  return { executor, client, log, port, start, until, open, fallSilent: () => fallSilent() };
}

const STEPS = '<Sequence><Gate name="a"/><Put name="b"/><Gate name="c"/></Sequence>';

test('it gives the tree, the statuses, the blackboards and the recording', async () => {
  const { client, start, open, until } = await rig();
  expect(await client.tree()).toContain('no mission has started');
  const sub =
    '<BehaviorTree ID="Sub"><Sequence><Put out="{x}"/><Gate name="b"/><Put out="{y}"/></Sequence></BehaviorTree>';
  const mission = start('<Sequence><Gate name="a"/><SubTree ID="Sub" x="{outer}"/><Yes/></Sequence>', sub);
  await until('a start');
  const xml = await client.tree();
  expect(xml).toMatch(/<SubTree ID="Sub" _fullpath="Sub::3" _uid="3" x="\{outer\}"\/>\s*<Yes name="Yes" _uid="8"\/>/);
  expect(xml).toMatch(/<BehaviorTree ID="Sub" _fullpath="Sub::3">.*<Put name="Put" _uid="5" value="2.5" out="\{x\}"/s);
  expect(xml).toMatch(/<TreeNodesModel>.*<Control ID="Sequence".*<Condition ID="Yes"/s);
  expect((await client.ask('S')).header).toEqual([2, 83, 1, 2, 3, 4]);

  expect(String((await client.ask('r', 'start')).payload)).toMatch(/^\d+$/);
  await open('a');
  await until('b start');
  expect(await client.statuses()).toEqual(['1:1', '2:2', '3:1', '8:0', '4:1', '5:2', '6:1', '7:0']);
  expect((await client.transitions()).map(([, ...change]) => change.join(':')).join(' ')).toBe('2:2 3:1 4:1 5:2 6:1');
  expect(await client.transitions()).toEqual([]);
  expect(await client.blackboards('Sub::3;none')).toEqual({ 'Sub::3': { y: null }, ROOT: { outer: 2.5 } });
  await mission.cancel();
  expect(await client.statuses()).toEqual(['1:11', '2:12', '3:11', '8:0', '4:11', '5:12', '6:11', '7:0']);
});

test.each([
  [0, 'SKIPPED', ['a start'], ['a start', 'b ran', 'c start']],
  [0, 'SUCCESS', ['a start'], ['a start', 'c start']],
  [0, 'FAILURE', ['a start'], ['a start']],
  [1, 'SKIPPED', ['a start', 'b ran'], ['a start', 'b ran', 'c start']],
  [1, 'FAILURE', ['a start', 'b ran'], ['a start', 'b ran']],
])('a breakpoint at position %i waits until it is unlocked with %s', async (position, status, before, after) => {
  const { client, start, open, log } = await rig();
  const mission = start(STEPS);
  await client.insert({ uid: 3, position });
  await open('a');
  expect([await client.reached(), mission.pausedBy, log]).toEqual([3, ['groot2'], before]);
  await client.unlock({ uid: 3, position, desired_status: status, remove_when_done: true });
  if (status !== 'FAILURE') await open('c');
  expect([(await mission.result).status, log]).toEqual([status === 'FAILURE' ? 'FAILED' : 'SUCCEEDED', after]);
  expect(await client.hooks()).toEqual([]);
});

test('a breakpoint after a node in a loop is reached in each round, and the node runs once in each', async () => {
  const { client, start, open, log } = await rig();
  const mission = start('<Sequence><Gate name="a"/><Repeat num_cycles="3"><Put name="b"/></Repeat></Sequence>');
  await client.insert({ uid: 4, position: 1 });
  await open('a');
  for (const rounds of [1, 2, 3]) {
    expect([await client.reached(), log.length - 1]).toEqual([4, rounds]);
    await client.unlock({ uid: 4, position: 1 });
  }
  expect([(await mission.result).status, log.length - 1]).toEqual(['SUCCEEDED', 3]);
});

test('a substitution stops the action that it replaces', async () => {
  const { client, start, until, log } = await rig();
  start(STEPS);
  await until('a start');
  await client.insert({ uid: 2, mode: 1, desired_status: 'SUCCESS' });
  await until('c start');
  expect(log).toEqual(['a start', 'a abort', 'b ran', 'c start']);
});

test("a client that falls silent lets go, but a person's pause stays", async () => {
  const { client, start, open, until, fallSilent } = await rig();
  const mission = start(STEPS);
  await client.insert({ uid: 3 });
  await client.insert({ uid: 4, mode: 1, desired_status: 'FAILURE' });
  await open('a');
  await client.reached();
  await mission.pause();
  fallSilent();
  expect(mission.pausedBy).toEqual(['person']);
  mission.resume();
  await until('c start');
  await open('c');
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect((await client.hooks()).map(({ enabled }) => enabled)).toEqual([true, true]);
});

test('it follows each new mission, and keeps the hooks only for the same tree', async () => {
  const { client, executor, start } = await rig();
  const definition = parseMission(missionOf(STEPS));
  const first = executor.start(definition);
  const { treeId } = await client.insert({ uid: 2 });
  await first.cancel();
  const second = executor.start(definition);
  expect([await client.reached(), (await client.ask('S')).treeId]).toEqual([2, treeId]);

  start('<Gate name="other"/>');
  expect([(await client.ask('S')).treeId, second.status]).toEqual([treeId, 'PAUSED']);
  await second.cancel();
  expect((await client.ask('S')).treeId).not.toBe(treeId);
  expect([await client.tree(), await client.hooks()]).toEqual([expect.stringContaining('"other"'), []]);
});

test('without control it only watches, and a malformed request harms nothing', async () => {
  const watched = await rig({ control: false });
  watched.start(STEPS);
  expect((await watched.client.insert({ uid: 3 })).error).toContain('--groot2-control');
  expect(await watched.client.hooks()).toEqual([]);

  const { client, start, until } = await rig();
  const mission = start(STEPS);
  await until('a start');
  expect((await client.send('')).map(String)).toEqual(['error', 'wrong request header']);
  const requests = [['?'], ['B'], ['I', '{'], ['I', 'null'], ['I', { uid: -1 }], ['I', '['.repeat(9999)], ['U', []]];
  for (const request of [...requests, ['R', { uid: 2, position: 0 }]])
    expect(await client.ask(...request)).toEqual({ error: expect.any(String) });
  expect([mission.status, await client.statuses()]).toEqual(['RUNNING', ['1:1', '2:1', '3:0', '4:0']]);
});

test('a port that is taken is named, and the other is given back', async () => {
  nextPort += 2;
  const port = nextPort;
  const taker = createServer();
  await new Promise((resolve) => taker.listen(port + 1, '127.0.0.1', resolve));
  await expect(createExecutor({ plugins: [groot2Publisher({ port })] })).rejects.toThrow(`${port} and ${port + 1}`);
  await new Promise((resolve) => taker.close(resolve));
  await expect
    .poll(async () => (await createExecutor({ plugins: [groot2Publisher({ port })] })).close())
    .toBe(undefined);
});

test("the flag and a host's key give the same publisher", async () => {
  nextPort += 2;
  const flags = withSettingOptions(new Command(), 'run').parse(['--groot2', `${nextPort}`], { from: 'user' });
  const { host: settings } = await executorFrom(flags.opts());
  expect(settings.executors).toEqual({ default: { groot2: { port: nextPort } } });
  const host = await openHost({ ...settings, log: { level: 'error' } });
  const client = groot2Client(nextPort);
  onTestFinished(() => host.close().finally(client.close));
  await host.executor().submit({ missionPlan: missionOf('<AlwaysSuccess name="done"/>') }).result;
  expect([await client.tree(), await client.statuses()]).toEqual([expect.stringContaining('"done"'), ['1:12']]);
});
