import type { Domain, Problem } from './pddl/model.js';
import type { PlanFound, PlannerGaveUp, PlanOptions } from './planner.js';
import { DEFAULT_MEGABYTES, type LimitReached } from './search/budget.js';
import { validatePlan } from './validation/validate-plan.js';

export function gaveUp(limit: LimitReached['limit'], limits: PlanOptions, expanded?: number): PlannerGaveUp {
  const { timeLimitMs, maxMegabytes = DEFAULT_MEGABYTES, maxExpansions } = limits;
  const amount = {
    time: timeLimitMs === undefined ? 'time limit' : `time limit of ${timeLimitMs / 1000} s`,
    memory: `memory limit of ${maxMegabytes} MB`,
    expansions: `limit of ${maxExpansions} expansions`,
  }[limit];
  const message = `No plan was found within the ${amount}. One may still exist.`;
  return { status: 'timeout', limit, message, statistics: expanded === undefined ? {} : { expanded } };
}

/** A planner's result with the cost and makespan that the validator finds. Throws if the plan is not valid. */
export function vouchFor(domain: Domain, problem: Problem, found: Omit<PlanFound, 'cost'>, source: string): PlanFound {
  const verdict = validatePlan(domain, problem, found.steps);
  if (!verdict.valid) throw new Error(`${source} gave a plan that is not valid. ${verdict.message}`);
  const { cost, makespan } = verdict;
  return { ...found, cost, ...(makespan !== undefined && { makespan }) };
}
