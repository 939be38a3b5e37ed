import { formatDomain, formatProblem, validatePlan } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { leastCost, liftedTask } from './lifted-tasks.js';
import { readTask, solveHere } from './solve-here.js';

test.each([
  ['classical', 100, {}],
  ['numeric', 30, { numeric: true }],
])('on random %s tasks with types and quantifiers, the planner agrees with the validator', async (_, count, kind) => {
  const seen = new Set();
  for (let seed = 0; seed < count; seed++) {
    const task = readTask(...liftedTask(seed, kind));
    const least = leastCost(task, 40);
    if (least === undefined) continue;
    const { status, cost, optimal, steps } = await solveHere(task, { optimal: true, maxExpansions: 500 });
    seen.add(status);
    expect(status, `seed ${seed}`).toBe(least < Infinity ? 'solved' : 'unsolvable');
    if (optimal) expect(cost, `seed ${seed}`).toBe(least);
    const { domain, problem } = readTask(formatDomain(task.domain), formatProblem(task.problem));
    if (steps) expect(validatePlan(domain, problem, steps), `seed ${seed}`).toEqual({ valid: true, cost });
  }
  expect(seen).toEqual(new Set(['solved', 'unsolvable']));
});
