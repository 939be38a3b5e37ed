import { InputError } from 'missiontree';
import {
  builtInPlanner,
  formatPlanTree,
  formatProblem,
  orderedSubGoals,
  outsidePlanner,
  parseDomain,
  parsePlan,
  parseProblem,
  planning,
  validatePlan,
} from 'missiontree/planning';
import { expect, test } from 'vitest';
import { planningRig, ROOMS } from './rig.js';
import { readTask } from './solve-here.js';

const { domain, problem } = readTask(...ROOMS);

test.each([
  [() => planning({ domain: ROOMS[0] }), 'The domain must come from parseDomain(text) or await readPddl(...)'],
  [() => planning({ domain, problem: ROOMS[1] }), 'The problem must come from parseProblem'],
  [() => planning({ domain, problem: Promise.resolve(problem) }), 'it is a promise'],
  [() => planning({ ...Promise.resolve({ domain }) }), 'await readPddl'],
  [() => parseProblem(ROOMS[1]), 'it is undefined'],
  [() => parseDomain(Buffer.from(ROOMS[0])), 'must be given as text'],
  [() => formatProblem(domain), 'it is a domain'],
  [() => validatePlan(problem, domain, []), 'it is a problem'],
  [() => validatePlan(domain, problem, '(go r1 a b)'), 'For text, use parsePlan'],
  [() => outsidePlanner({}), '"command"'],
])('a wrong argument is named at the call: %#', (call, message) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(message);
});

test.each([{ timeLimitMs: Number.NaN }, { timeLimitMs: '5' }, { maxMegabytes: 0 }, { maxExpansions: -1 }])(
  'every planner refuses the limit %o',
  async (limits) => {
    for (const planner of [builtInPlanner(), outsidePlanner({ command: 'true' })]) {
      await expect(planner.plan(domain, problem, limits)).rejects.toThrow(`${Object.keys(limits)[0]} is`);
    }
  },
);

test('Infinity is no limit', async () => {
  const limits = { timeLimitMs: Infinity, maxMegabytes: Infinity, maxExpansions: Infinity };
  expect(await builtInPlanner({ search: 'LAMA' }).plan(domain, problem, limits)).toMatchObject({ cost: 1 });
});

test('a plan from elsewhere may spell its names in any case', async () => {
  const steps = [{ action: 'GO', args: ['R1', 'A', 'B'] }];
  expect(validatePlan(domain, problem, steps)).toEqual({ valid: true, cost: 1 });
  expect(orderedSubGoals(domain, problem, steps)).toEqual(['(at r1 b)']);
  expect(formatPlanTree(domain, problem, steps)).toContain('action="(go r1 a b)"');
  const planner = { name: 'loud', plan: async () => ({ status: 'solved', steps, cost: 1, statistics: {} }) };
  const { start, log } = await planningRig(ROOMS, { planner });
  await start('<AchieveGoal/>').result;
  expect(log).toEqual(['0 (go r1 a b) start', '1000 (go r1 a b) done']);
});

test.each([formatPlanTree, orderedSubGoals])('%o refuses a plan that is not valid, at its step', (use) => {
  const call = () => use(domain, problem, parsePlan('(go r1 a b)\n(go r1 a b)', { file: 'twice.plan' }));
  expect(call).toThrow(InputError);
  expect(call).toThrow('twice.plan:2:1 error invalid-plan: Step 2 (go r1 a b) needs (at r1 a)');
});
