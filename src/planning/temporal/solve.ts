import type { Domain, Problem } from '../pddl/model.js';
import type { PlanResult } from '../planner.js';
import type { Budget } from '../search/budget.js';
import { findBetterPlans } from './better-plans.js';
import { findFirstPlan } from './first-plan.js';
import { groundTask } from './ground-task.js';
import { Incumbent, type Solution } from './incumbent.js';
import { Strategies } from './strategies.js';

/**
 * Plans for a problem with time or numbers. After its first plan it looks for better ones: for a short and fixed amount
 * of work or, with `optimal`, until the budget ends it. Every plan has passed the validator.
 */
export function solveTemporal(
  domain: Domain,
  problem: Problem,
  budget: Budget,
  { optimal = false }: { optimal?: boolean } = {},
): PlanResult {
  const task = groundTask(domain, problem, budget);
  const strategies = new Strategies(task, budget);
  const incumbent = new Incumbent(domain, problem, task, budget);
  const failure = findFirstPlan(incumbent, strategies);
  if (failure) return failure;
  const proved = findBetterPlans(incumbent, strategies, optimal);
  return { ...(incumbent.best as Solution).plan, ...(proved && { optimal: true }), statistics: incumbent.statistics };
}
