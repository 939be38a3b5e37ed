import { checkWorkflowTrees, parseWorkflow } from 'missiontree/scheduling';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { missionOf } from '../run-tree.js';
import { checkDisturbedRun } from './disturbed-runs.js';
import { planFaults } from './plan-faults.js';
import { randomWorkflow } from './random-workflow.js';
import { runWorkflow, workflowRig } from './workflow-rig.js';

test('with durations off by up to 50% nothing deadlocks or overloads, and broken waits are reported', async () => {
  for (let seed = 1001; seed <= 1012; seed++) await checkDisturbedRun(seed);
});

test('with true durations a run keeps to every rule of its plan, for every objective', async () => {
  for (let seed = 1; seed <= 9; seed++) {
    const file = randomWorkflow(seed);
    const { report } = await runWorkflow(file, { ports: `objective="${['makespan', 'idle', 'balance'][seed % 3]}"` });
    expect([seed, planFaults(file, report), report.replans]).toEqual([seed, [], 0]);
  }
});

test('a task runs as a tree that is told its resource, item and batch', async () => {
  const trees = missionOf(
    "<Sequence><Script code=\"@said := task .. ' ' .. item .. ' ' .. resource .. ' ' .. heat\"/></Sequence>",
  );
  const result = await runWorkflow(
    `trees: t.xml
resources: { oven: {} }
items: { cake: {} }
tasks: [{ name: bake, item: cake, resource: oven, duration: 5, tree: Main, ports: { heat: hot } }]`,
    { files: { 't.xml': trees } },
  );
  expect(result).toMatchObject({ status: 'SUCCEEDED', blackboard: { said: 'bake cake oven hot' } });
});

test('when a task overruns, what has not begun is planned again', async () => {
  const { log, report } = await runWorkflow(`
resources: { a: {}, b: {} }
tasks:
  - { name: stuck, resource: a, duration: 10, node: Do, ports: { seconds: 500 } }
  - { name: busy, resource: b, duration: 30, node: Do }
  - { name: either, resource: [a, b], duration: 30, node: Do, after: { task: first, min_wait: 1 } }
  - { name: first, duration: 1 }`);
  const either = report.tasks.find(({ name }) => name === 'either');
  expect(either.resource).toBe('b');
  expect(either.start).toBeLessThan(40);
  expect(log).toHaveLength(3);
});

const bakery = (bake) => `
batches: 2
resources: { oven: { slots: 1 }, shelf: {} }
items: { cake: { start: shelf, end: shelf } }
tasks:
  - { name: bake, item: cake, resource: oven, duration: 10, node: Do, ${bake} }
  - { name: ice, item: cake, duration: 1, node: Do }
  - { name: tidy, once: true, duration: 1, node: Do, after: ice }`;

test('a task that fails stops the workflow, is tried again, or is skipped with all that needs it', async () => {
  const run = (bake) => runWorkflow(bakery(bake), { failures: { 'bake#1': 1 } });
  const stopped = await run('');
  expect(stopped).toMatchObject({ status: 'FAILED', log: ['0 bake#1'], report: { failed: ['bake#1'] } });
  expect(stopped.reason).toMatch(/^w.yaml:6:\d+ .*"bake#1" failed: It jammed.$/);
  expect(await run('attempts: 2')).toMatchObject({ status: 'SUCCEEDED', report: { makespan: 33, failed: [] } });
  const skipping = await run('on_failure: skip');
  expect(skipping).toMatchObject({ status: 'FAILED', report: { failed: ['bake#1'], skipped: ['ice#1'] } });
  expect(skipping.log.slice(2)).toEqual(['10 bake#2', '20 ice#2', '21 tidy']);
});

test('each batch has its own keys, and a condition that is not as expected causes a replan', async () => {
  const { log, report, blackboard } = await runWorkflow(
    `batches: 2
resources: { reader: {}, washer: {} }
items: { plate: {} }
transport: { duration: 5 }
tasks:
  - { name: read, item: plate, resource: reader, duration: 10, node: Do, ports: { value: "{batch}", result: "{od}" } }
  - { name: wash, item: plate, resource: washer, duration: 20, node: Do, if: od > limit, expect: false }`,
    { blackboard: { limit: 1.5 } },
  );
  expect(blackboard).toMatchObject({ 'od#1': 1, 'od#2': 2 });
  expect(log).toEqual(['0 read#1', '10 read#2', '25 wash#2']);
  expect(report).toMatchObject({ skipped: ['wash#1'], makespan: 45, replans: 1 });
  expect(report.moves.filter(({ to }) => to === 'washer')).toHaveLength(1);
});

test('an item still gives way when the task that would have parked it is skipped', async () => {
  const { status, report } = await runWorkflow(`
resources: { a: { slots: 1 }, b: { slots: 1 }, shelf: {} }
items: { p: { start: a, end: b }, q: { start: b, end: a } }
tasks: [{ name: inspect, item: p, resource: shelf, duration: 10, if: "false" }]`);
  expect([status, report.makespan, report.moves.map(({ to }) => to)]).toEqual(['SUCCEEDED', 0, ['shelf', 'a', 'b']]);
});

test('random conditions and failures never leave a workflow stuck', async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const random = seededRandom(seed);
    const plain = randomWorkflow(seed, { maxWaits: false });
    const tasks = plain.tasks.map((task) => ({
      ...task,
      ...(random() < 0.4 && { if: `batch == ${random() < 0.5 ? 1 : 2}`, expect: random() < 0.5 }),
      ...(random() < 0.2 && { node: 'AlwaysFailure', attempts: 2, on_failure: 'skip' }),
    }));
    const { status, report } = await runWorkflow({ ...plain, tasks });
    expect([seed, status]).toEqual([seed, report.failed.length > 0 ? 'FAILED' : 'SUCCEEDED']);
    expect([seed, report.tasks.length + report.skipped.length]).toEqual([seed, tasks.length * plain.batches]);
  }
});

const timed = `
tasks:
  - { name: mix, duration: 10, node: Do }
  - { name: heat, duration: 10, node: Do, ports: { seconds: "{heating}" } }
  - { name: pour, duration: 1, node: Do, after: [heat, { task: mix, max_wait: 5 }] }`;

test('a broken wait is reported, or on request fails before the task begins', async () => {
  const blackboard = { heating: 20 };
  const reported = await runWorkflow(timed, { blackboard });
  expect(reported.report.brokenWaits).toEqual([{ task: 'pour', after: 'mix', maxWait: 5, waited: 10 }]);
  expect(reported.log).toContain('20 "pour" starts 10 s after "mix", and its max_wait is 5 s.');
  const strict = await runWorkflow(timed, { blackboard, ports: 'broken_wait="fail"' });
  expect([strict.failure.code, strict.log]).toEqual(['wait-broken', ['0 mix', '0 heat']]);
});

test('a pause counts against a greatest wait', async () => {
  const { clock, start } = await workflowRig(timed);
  const mission = start({ blackboard: { heating: 12 } });
  clock.setTimer(11_000, () => mission.pause());
  clock.setTimer(71_000, () => mission.resume());
  expect((await mission.result).blackboard.report.brokenWaits).toMatchObject([{ task: 'pour', waited: 73 }]);
});

test('a cancel stops the tasks, and leaves a report and no timer or claim', async () => {
  const { clock, start, executor } = await workflowRig(bakery(''));
  const mission = start();
  clock.setTimer(4000, () => mission.cancel());
  const { status, blackboard } = await mission.result;
  expect([status, clock.pendingTimers, executor.claims]).toEqual(['CANCELED', 0, []]);
  expect(blackboard.report.tasks).toMatchObject([{ name: 'bake#1', start: 0, end: 4 }]);
});

test('a run goes on from a snapshot at any moment, even if its file has changed', async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const plain = randomWorkflow(seed, { maxWaits: false });
    const file = { ...plain, tasks: plain.tasks.map((task) => ({ ...task, node: 'Do' })) };
    const before = await workflowRig(file);
    const mission = before.start();
    await before.clock.sleep(seed * 3333);
    if (mission.status !== 'RUNNING') continue;
    const snapshot = JSON.parse(JSON.stringify(mission.snapshot()));
    const running = mission.runningLeaves.map(({ name }) => name);
    await mission.cancel();

    const after = await workflowRig('not a workflow');
    const { status, blackboard } = await (await after.executor.restore(after.xml, snapshot)).result;
    expect([seed, status, planFaults(file, blackboard.report, { exact: false })]).toEqual([seed, 'SUCCEEDED', []]);
    const names = (log) => log.map((line) => line.split(' ')[1]);
    const finishedBefore = names(before.log).filter((name) => !running.includes(name));
    expect([...finishedBefore, ...names(after.log)].sort()).toEqual(
      blackboard.report.tasks.map(({ name }) => name).sort(),
    );
  }
});

test('mistakes show before anything runs, and the checker finds the same', async () => {
  const text = `tasks:
  - { name: a, duration: 1, node: Sleep, ports: { msec: 1 } }
  - { name: b, duration: 1, node: Slep, after: a }
  - { name: c, duration: 1, tree: Bake, if: "x >" }
  - { name: d, duration: 1, resource: oven }
resources: { oven: }`;
  const found = checkWorkflowTrees(parseWorkflow(text)).map(({ line, code }) => `${line} ${code}`);
  expect(found).toEqual(['3 unknown-node', '4 unknown-tree', '4 bad-script', '5 no-work']);
  const { failure, elapsedMs } = await runWorkflow(text);
  expect([failure.code, elapsedMs]).toEqual(['bad-workflow', 0]);
  expect(failure.message).toContain('Did you mean "Sleep"?');
});
