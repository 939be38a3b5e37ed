import { readFileSync } from 'node:fs';
import { parsePlan, readPddl, validatePlan } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { formatCondition } from '../../src/planning/pddl/format-formula.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { planningRig } from '../planning/rig.js';
import { solveHere } from '../planning/solve-here.js';
import { corpusPath } from './corpus-path.js';

const path = (file) => corpusPath(`corpus/pddl/${file}`);
const { problems } = JSON.parse(readFileSync(path('baseline.json'), 'utf8'));
const solvable = (pattern) => problems.filter(({ problem, truth }) => truth === 'solvable' && pattern.test(problem));

/** Runs a plan with real durations from half to twice the planned ones. Gives the plan as it really went. */
async function executeWith(seed, task, steps) {
  const random = seededRandom(seed);
  const { execute, plugin } = await planningRig(task, { takes: (_, planned) => planned * 2 ** (2 * random() - 1) });
  const mission = execute(steps);
  const events = [];
  mission.on('progress', ({ values }) => events.push(values));
  const { status, failure } = await mission.result;
  expect([status, failure?.message], `seed ${seed}`).toEqual(['SUCCEEDED', undefined]);
  expect(plugin.holds(formatCondition(task.problem.goal))).toBe(true);
  const when = (step, wanted) => events.findIndex((event) => event.step === step && event.status === wanted);
  return steps.map((step, i) => ({
    ...step,
    time: when(i + 1, 'EXECUTING'),
    duration: when(i + 1, 'SUCCEEDED') - when(i + 1, 'EXECUTING'),
  }));
}

/** The validator, which knows nothing of execution, judges the order in which starts and ends really came. */
function expectSoundOrder({ domain, problem }, asRun) {
  const durative = domain.actions.some(({ kind }) => kind === 'durative');
  const anyDuration = { ...domain, actions: domain.actions.map((action) => ({ ...action, duration: [] })) };
  const ordered = asRun.toSorted((a, b) => a.time - b.time);
  const plan = durative ? ordered : ordered.map(({ action, args }) => ({ action, args }));
  expect(validatePlan(anyDuration, problem, plan)).toMatchObject({ valid: true });
}

async function check(entry, seeds) {
  const task = await readPddl(path(entry.domain), path(entry.problem));
  const { steps } = await solveHere(task);
  for (let seed = 0; seed < seeds; seed++) expectSoundOrder(task, await executeWith(seed, task, steps));
}

test.each(solvable(/^robots/))('$problem reaches its goal under 100 seeds', (entry) => check(entry, 100));

test.each(
  solvable(/(match-cellar|time-simple)\/instance-1\.|psr-middle\/p10|f8-0|rovers\/p05|elevators\/p02|depot\/p02/),
)('$problem reaches its goal under 10 seeds', (entry) => check(entry, 10));

test.each([
  ['satellite-time-windows', 'instance-1'],
  ['generator-linear', 'prob01'],
  ['battery-survey', 'p01'],
])('a plan for %s, which depends on the time, runs with its planned durations', async (name, problem) => {
  const task = await readPddl(path(`temporal/${name}/domain.pddl`), path(`temporal/${name}/${problem}.pddl`));
  const { execute, plugin } = await planningRig(task);
  const { status, failure } = await execute(parsePlan(readFileSync(path(`plans/${name}-valid.plan`), 'utf8'))).result;
  expect([status, failure?.message]).toEqual(['SUCCEEDED', undefined]);
  expect(plugin.holds(formatCondition(task.problem.goal))).toBe(true);
});
