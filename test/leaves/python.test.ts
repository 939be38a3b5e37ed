import { join, resolve } from 'node:path';
import { loadLeaves } from 'missiontree/leaves';
import { describe, expect, test, vi } from 'vitest';
import { leafContract } from './contract.js';
import { rigFor, SOON, scratchFolder } from './rig.js';

const file = resolve('test/leaves/fixtures/leaves.py');
const plugin = await loadLeaves(file);
const rig = await rigFor(plugin);

leafContract(file, plugin, rig);

describe('an async action', () => {
  test('is canceled by a halt, and the next begins when it has stopped', async () => {
    const { start, log } = await rig();
    const mission = start(
      `<ReactiveFallback><Sequence><Check answer="{go}"/><Reach name="b" side="RIGHT" seconds="0"/></Sequence>
        <Reach name="a" side="LEFT"/></ReactiveFallback>`,
      { go: 'no' },
    );
    await vi.waitFor(() => expect(log).toContain('a start LEFT'), SOON);
    mission.blackboard.set('go', 'yes');
    await mission.result;
    expect(log).toEqual(['a start LEFT', 'a stopped', 'b start RIGHT', 'b done']);
  });

  test('claims by its inputs, reports progress, and starts again after a pause', async () => {
    const { start, executor, log } = await rig();
    const mission = start('<Reach name="a" side="LEFT"/>');
    const progress = await new Promise((resolve) => mission.on('progress', resolve));
    expect(progress.values).toEqual({ left: 60 });
    expect(executor.claims).toMatchObject([{ resource: 'arm/LEFT' }]);
    await mission.pause();
    mission.resume();
    await vi.waitFor(() => expect(log).toEqual(['a start LEFT', 'a stopped', 'a start LEFT']), SOON);
  });

  test('follows an Input, and writes while it runs', async () => {
    const { start } = await rig();
    const { blackboard, result } = start('<Chase target="{target}" seen="{seen}"/>', { target: 1, seen: [] });
    for (const seen of [[1], [1, 2]]) {
      await vi.waitFor(() => expect(blackboard.get('seen')).toEqual(seen), SOON);
      blackboard.set('target', seen.length + 1);
    }
    expect((await result).status).toBe('SUCCEEDED');
  });

  test.each([
    ['code', { code: 'empty-grasp', details: { width: 0 } }],
    ['false', { code: 'failed' }],
    ['lost', { code: 'unknown-outcome' }],
    ['outputs', { code: 'action-error', message: expect.stringContaining('Output.set()') }],
  ])('fails by %s', async (how, failure) => {
    expect((await (await rig()).run(`<Fail how="${how}"/>`)).failure).toMatchObject(failure);
  });
});

test('a condition that returns nothing is an error', async () => {
  const { reason } = await (await rig()).run('<Inverter><Check answer="maybe"/></Inverter>');
  expect(reason).toContain('must return True or False');
});

test('values come back as they went, also ones that fill the pipe', async () => {
  const value = { text: 'é\n"😀'.repeat(40_000), numbers: [Number.NaN, -Infinity, 2n ** 63n, 0.1], none: null };
  expect((await (await rig()).run('<Echo value="{a}" out="{b}"/>', { a: value })).blackboard.b).toEqual(value);
});

test('what is printed goes to the log, however much it is and whatever it looks like', async () => {
  const { run, log } = await rig();
  expect((await run('<Flood/>')).status).toBe('SUCCEEDED');
  expect(log).toEqual(Array(300).fill(`{"status":"FAILURE"} ${'x'.repeat(1000)}`));
});

test.each([
  ['x = (', /SyntaxError: .* \(in .*bad\.py:2\)/],
  ['import lidar', /No module named 'lidar' \(in .*bad\.py:2\)/],
  ['print("hello")', /it has none\..*\n {2}hello/],
  ['@action(claims="{arm}")\ndef move(): pass', /Move claims \{arm\}, but has no such input/],
])('a file with %j is refused', async (code, message) => {
  const folder = scratchFolder({ 'bad.py': `from missiontree import action\n${code}\n` });
  await expect(loadLeaves(join(folder, 'bad.py'))).rejects.toThrow(message);
});

test('MISSIONTREE_PYTHON names the interpreter', async () => {
  vi.stubEnv('MISSIONTREE_PYTHON', 'no-such-python');
  const loading = loadLeaves(file).finally(() => vi.unstubAllEnvs());
  await expect(loading).rejects.toThrow(/no-such-python ENOENT.*MISSIONTREE_PYTHON/);
});
