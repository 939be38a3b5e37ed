import { createExecutor, VirtualClock } from 'missiontree';
import { formatPlanTree, orderedSubGoals, parsePlan } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { planningWithoutDomain } from '../../src/planning/plugin.js';
import { missionOf } from '../run-tree.js';
import { CELLAR, MEND_BOTH, planningRig, ROOMS } from './rig.js';
import { readTask } from './solve-here.js';

const SWEEP = '(sweep r1 a) (go r1 a b) (sweep r2 c)';

test('steps run side by side, except where one would take away what another needs', async () => {
  const { execute, log, plugin } = await planningRig(ROOMS);
  expect((await execute(SWEEP).result).status).toBe('SUCCEEDED');
  expect(log.filter((line) => line.endsWith('start'))).toEqual([
    '0 (sweep r1 a) start',
    '0 (sweep r2 c) start',
    '1000 (go r1 a b) start',
  ]);
  expect(plugin.holds('(swept a) (swept c) (at r1 b) (not (at r1 a))')).toBe(true);
});

test('sequential runs them one by one, and each reports its progress', async () => {
  const mission = (await planningRig(ROOMS)).start(`<ExecutePlan plan="${SWEEP}" sequential="true"/>`);
  const reports = [];
  mission.on('progress', ({ elapsedMs: time, values }) =>
    reports.push(`${time} ${values.step} ${values.status} ${values.completed}/${values.total}`),
  );
  await mission.result;
  expect(reports).toEqual([
    '0 1 EXECUTING 0/3',
    '1000 1 SUCCEEDED 1/3',
    '1000 2 EXECUTING 1/3',
    '2000 2 SUCCEEDED 2/3',
    '2000 3 EXECUTING 2/3',
    '3000 3 SUCCEEDED 3/3',
  ]);
});

test('a plan that is not valid is refused before anything moves', async () => {
  const { execute, log } = await planningRig(ROOMS);
  const { failure } = await execute('(sweep r1 a) (go r1 a c)').result;
  expect(failure).toMatchObject({ code: 'invalid-plan', details: { step: 2, fact: '(way a c)' } });
  expect(log).toEqual([]);
});

test('a condition that has become false is found at dispatch', async () => {
  const { execute, at } = await planningRig(ROOMS);
  at(500, { remove: ['(way a b)'] });
  expect((await execute(SWEEP).result).failure.message).toBe(
    '(go r1 a b) cannot start: its condition (way a b) is false.',
  );
});

test('an action that is done early keeps its end effects back while others need it', async () => {
  const { execute, log, plugin } = await planningRig(CELLAR, { takes: (name) => (name === '(strike)' ? 1000 : 6000) });
  expect(await execute(MEND_BOTH).result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 12_000 });
  expect(log).toContain('6000 (mend f2) start');
  expect(plugin.holds('(mended f1) (mended f2) (not (light)) (= (matches) 1)')).toBe(true);
});

test('a broken over-all condition halts the action at once, and start effects are rolled back', async () => {
  const { execute, at, log, plugin } = await planningRig(CELLAR, { body: { stopsIn: 200 } });
  at(1500, { remove: ['(light)'] });
  const { failure, elapsedMs } = await execute(MEND_BOTH).result;
  expect(failure).toMatchObject({
    code: 'condition-broken',
    message: '(mend f1) was halted: its over-all condition (light) is false.',
  });
  expect([elapsedMs, ...log.slice(2)]).toEqual([1700, '1700 (strike) stopped', '1700 (mend f1) stopped']);
  expect(plugin.holds('(hand-free) (= (matches) 2) (not (mended f1))')).toBe(true);
});

test('an at-end condition is checked at the end', async () => {
  const { execute, at } = await planningRig(CELLAR);
  at(1000, { remove: ['(dry)'] });
  expect(await execute(MEND_BOTH).result).toMatchObject({
    elapsedMs: 3000,
    failure: { details: { action: '(mend f1)', fact: '(dry)' } },
  });
});

test('an overrun counts from the start of its own action', async () => {
  const takes = (name, planned) => (name === '(mend f2)' ? 9000 : planned * 1.2);
  const { execute } = await planningRig(CELLAR, { takes, binding: { durationOverrunPercentage: 20 } });
  expect(await execute(MEND_BOTH).result).toMatchObject({
    elapsedMs: 7201,
    failure: { code: 'overrun', message: '(mend f2) failed: It has taken over 20% longer than its planned 3 s.' },
  });
});

test("a failure keeps the body's cause, and it and a cancel both undo the start effects", async () => {
  const jam = async (name, planned, sleep) =>
    name === '(mend f2)' ? sleep(10).then(() => Promise.reject(new Error('Jammed.'))) : planned;
  const failing = await planningRig(CELLAR, { takes: jam });
  expect((await failing.execute(MEND_BOTH).result).failure.message).toBe('(mend f2) failed: Jammed.');
  expect(failing.facts().toSorted()).toEqual(['(dry)', '(hand-free)', '(mended f1)']);

  const canceled = await planningRig(CELLAR);
  const mission = canceled.execute(MEND_BOTH);
  await canceled.clock.sleep(100);
  await mission.cancel();
  expect(canceled.facts().toSorted()).toEqual(['(dry)', '(hand-free)']);
});

test('a continuous effect follows the real time, and can break a condition', async () => {
  const onTime = await planningRig(CELLAR);
  await onTime.execute('0: (heat) [10]').result;
  expect(onTime.plugin.knowledge.read().fluents['(fuel)']).toBeCloseTo(5);
  const late = await planningRig(CELLAR, { takes: () => 20_000 });
  expect(await late.execute('0: (heat) [10]').result).toMatchObject({
    elapsedMs: 12_600,
    failure: { code: 'condition-broken' },
  });
});

test('a step waits for the timed fact that it needs', async () => {
  const problem = CELLAR[1].replace('(hand-free)', '(hand-free) (at 5 (light)) (at 20 (not (light)))');
  const { execute, log } = await planningRig([CELLAR[0], problem]);
  expect((await execute('5.001: (mend f1) [3]').result).status).toBe('SUCCEEDED');
  expect(log).toEqual(['5000 (mend f1) start', '8000 (mend f1) done']);
});

test('a step is ordered after what its derived and quantified conditions rest on', async () => {
  const domain = `(define (domain d) (:predicates (shut ?d) (safe) (gone) (waved))
    (:derived (safe) (forall (?d) (shut ?d)))
    (:action close :parameters (?d) :effect (shut ?d)) (:action wave :effect (waved)) (:action go :precondition (safe) :effect (gone)))`;
  const problem = '(define (problem p) (:objects a b) (:goal (gone)))';
  const { execute, log } = await planningRig([domain, problem], {
    takes: (name) => ({ '(close a)': 3000, '(wave)': 9000 })[name] ?? 1000,
  });
  await execute('(close a) (wave) (close b) (go)').result;
  expect(log).toContain('3000 (go) start');
});

test.each([
  [0, { status: 'SUCCEEDED', elapsedMs: 5000 }],
  [50, { failure: { code: 'condition-broken' }, elapsedMs: 5001 }],
])('a step that fills its window to the end, and is %i ms late', async (late, result) => {
  const window = [
    `(define (domain d) (:predicates (open) (done))
      (:durative-action work :duration (= ?duration 2) :condition (over all (open)) :effect (at end (done))))`,
    '(define (problem p) (:init (at 3 (open)) (at 5 (not (open)))) (:goal (done)))',
  ];
  const { execute } = await planningRig(window, { takes: (_, planned) => planned + late });
  expect(await execute('3: (work) [2]').result).toMatchObject(result);
});

test('sub-goals are listed in the order in which they are achieved', () => {
  const { domain, problem } = readTask(...CELLAR);
  expect(orderedSubGoals(domain, problem, parsePlan(MEND_BOTH))).toEqual(['(mended f1)', '(mended f2)']);
});

test('a saved plan is an ordinary mission file, which runs with or without its domain', async () => {
  const { domain, problem } = readTask(...CELLAR);
  const xml = formatPlanTree(domain, problem, parsePlan(MEND_BOTH));
  expect(xml).toContain('<PlanStep step="1" action="(strike)" time="0" duration="8" end_after="3.end">');
  const { executor, plugin } = await planningRig(CELLAR);
  expect(await executor.start(xml).result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 8000 });
  expect(plugin.holds('(mended f2)')).toBe(true);
  plugin.knowledge.update({ remove: ['(dry)'] });
  expect(await executor.start(xml).result).toMatchObject({ elapsedMs: 0, failure: { code: 'invalid-plan' } });

  const bare = await createExecutor({ clock: new VirtualClock(), plugins: [planningWithoutDomain()] });
  const warnings = [];
  bare.on('log', ({ message }) => warnings.push(message));
  expect(await bare.start(xml).result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 8000 });
  expect(warnings).toEqual([expect.stringContaining('no condition is checked')]);
});

test.each([
  ['start_after="2.end"', 'start_after="1.end"', /wait for each other/],
  ['start_after="7.end"', '', /no such step/],
  ['start_after="{key}"', '', /cannot take a key/],
])('a graph that was edited by hand to say %s fails with the cause', async (first, second, message) => {
  const { executor } = await planningRig(ROOMS);
  const step = (number, action, more) =>
    `<PlanStep step="${number}" action="${action}" ${more}><AlwaysSuccess/></PlanStep>`;
  const graph = `<PlanGraph>${step(1, '(sweep r1 a)', first)}${step(2, '(sweep r2 c)', second)}</PlanGraph>`;
  expect((await executor.start(missionOf(graph)).result).failure.message).toMatch(message);
});
