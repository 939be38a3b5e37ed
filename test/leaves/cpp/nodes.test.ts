// Needs CMake, and BehaviorTree.CPP 4 or 3.8 in CMAKE_PREFIX_PATH.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { loadLeaves } from 'missiontree/leaves';
import { describe, expect, test, vi } from 'vitest';
import { cmakeBuild } from '../../cmake-build.js';
import { leafContract } from '../contract.js';
import { killTest } from '../kills.js';
import { missionXml, rigFor, SOON, scratchFolder } from '../rig.js';

const built = cmakeBuild(new URL('fixtures', import.meta.url));
const file = join(built, 'nodes');
const plugin = await loadLeaves(file);
const rig = await rigFor(plugin);

leafContract(file, plugin, rig);
killTest(file);

describe('a threaded action', () => {
  test('writes its outputs from its thread', async () => {
    expect((await (await rig()).run('<Worker mode="short" result="{r}"/>')).blackboard.r).toBe(42);
  });

  test('is waited for by a halt', async () => {
    const { start, log } = await rig();
    const mission = start('<Worker name="w" mode="endless" result="{r}"/>');
    await vi.waitFor(() => expect(log).toContain('w start'), SOON);
    await mission.cancel();
    expect(log).toEqual(['w start', 'w end']);
  });

  test('that throws fails, and does not start a second time', async () => {
    const { run, log } = await rig({ beatMs: 30 });
    expect((await run('<Worker name="w" mode="throw"/>')).failure.message).toMatch(/the thread failed \(in .*Worker\)/);
    expect(log.filter((line) => line === 'w start')).toHaveLength(1);
  });
});

test('a coroutine goes on where it yielded', async () => {
  const { run, log } = await rig();
  await run('<Parallel><Steps name="a"/><Steps name="b"/></Parallel>');
  expect(log).toEqual(['a one', 'b one', 'a two', 'b two']);
});

describe("the user's own decorators and controls", () => {
  test('run children of any language, also slow ones, in two missions at once', async () => {
    const { run } = await rig();
    const body = `<Twice><Twice><Sequence>
      <Script code="n += 1"/><Sleep msec="2"/><Dose block_ms="25"/><Count/></Sequence></Twice></Twice>`;
    const results = await Promise.all([run(body, { n: 0, count: 0 }), run(body, { n: 100, count: 1 })]);
    expect(results.map(({ blackboard }) => [blackboard.n, blackboard.count])).toEqual([
      [4, 40],
      [104, 41],
    ]);
  });

  test('halt their children', async () => {
    const { start, log } = await rig();
    const mission = start('<Guarded><Check answer="{safe}"/><Drive name="a"/></Guarded>', { safe: 'yes' });
    await vi.waitFor(() => expect(log).toContain('a start'), SOON);
    mission.blackboard.set('safe', 'no');
    expect((await mission.result).failure.code).toBe('condition-false');
    expect(log).toEqual(['a start', 'a stopped']);
  });

  test('are unwound when a child fails the mission, and can be halted while a child is late', async () => {
    const { run, log } = await rig();
    expect((await run('<Twice><Check answer="throw"/></Twice>')).reason).toContain('no lidar');
    await run(`<RetryUntilSuccessful num_attempts="2">
      <Timeout msec="100"><Twice><Dose name="d" block_ms="200"/></Twice></Timeout></RetryUntilSuccessful>`);
    expect(log).toEqual(['d start', 'd done', 'd start', 'd done']);
  });

  test('do not guess where they stood after a restart', async () => {
    const { start, executor, log } = await rig();
    const mission = start('<Twice><Sequence><Dose name="d"/><Sleep msec="60000"/></Sequence></Twice>');
    await vi.waitFor(() => expect(log).toContain('d done'), SOON);
    const snapshot = mission.snapshot();
    await mission.cancel();
    expect((await (await executor.restore(mission.definition, snapshot)).result).failure.code).toBe('interrupted');
    expect(log).toEqual(['d start', 'd done']);
  });
});

describe('the served blackboard', () => {
  test('gives scripts its plain values, at the start and when the program writes it', async () => {
    const { run } = await rig();
    const { blackboard } = await run('<Sequence><Script code="before := battery"/><Drain/><Pid/></Sequence>');
    expect(blackboard).toMatchObject({ before: 80, battery: 79 });
  });

  test('gives handles to constructors in subtrees, which all run at the start', async () => {
    const { run } = await rig();
    const subtree = '<BehaviorTree ID="Sub"><Count/></BehaviorTree>';
    const before = (await run('<CountMade made="{n}"/>')).blackboard.n;
    const body = '<Sequence><CountMade made="{n}"/><SubTree ID="Sub" _autoremap="true"/></Sequence>';
    expect((await run(body, { count: 5 }, subtree)).blackboard).toMatchObject({ n: before + 1, count: 15 });
  });
});

test('when a constructor throws, none of the C++ nodes runs', async () => {
  const { run, log } = await rig();
  const { failure } = await run('<Sequence><Dose/><Count name="broken"/></Sequence>');
  expect(failure).toMatchObject({ code: 'not-created', message: 'broken cannot be made: no server' });
  expect(log).toEqual([]);
});

test("the program's own code is called between ticks, and for each new node", async () => {
  const { run } = await rig();
  const counts = '<Sequence><CountSpins spins="{a}"/><Sleep msec="50"/><CountSpins spins="{b}"/></Sequence>';
  const { a, b } = (await run(counts)).blackboard;
  expect(b).toBeGreaterThan(a);
  expect((await run('<Dose name="uninitialized"/>')).reason).toContain('onCreate was here');
});

test('the stock program loads a plugin library', () => {
  const folder = scratchFolder({ 'greet.xml': missionXml('<Greet/>') });
  const args = ['dist/cli/main.js', 'run', join(folder, 'greet.xml'), '--nodes', join(built, 'libgreeter.so')];
  const env = { ...process.env, MISSIONTREE_PLUGINS: join(built, 'missiontree/missiontree-plugins') };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8' });
  expect([status, stdout + stderr]).toEqual([0, expect.stringContaining('hello')]);
});

test('started by hand, the program says how it is used', () => {
  expect(spawnSync(file, { encoding: 'utf8' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--nodes'),
  });
});

test('the example fetches', { timeout: 600_000 }, () => {
  const robot = join(cmakeBuild(new URL('../../../examples/leaves/cpp', import.meta.url)), 'robot');
  const args = ['dist/cli/main.js', 'run', 'examples/leaves/fetch.xml', '--nodes', robot, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(JSON.parse(stdout)).toMatchObject({ status: 'SUCCEEDED', blackboard: { width: 0.04 } });
  expect(stderr).toContain('Stopped at 0.20 m.');
});
