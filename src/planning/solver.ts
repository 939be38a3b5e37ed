import { InputError } from '../text/diagnostic.js';
import type { Domain, Problem } from './pddl/model.js';
import { isClassical } from './pddl/requirements.js';
import type { PlanResult } from './planner.js';
import { gaveUp, vouchFor } from './results.js';
import { Budget, type BudgetOptions, LimitReached } from './search/budget.js';
import { OPTIMAL_SEARCH } from './search/options/parse-search.js';
import { solveClassical } from './search/solve.js';

/** How the built-in planner searches. */
export interface BuiltInPlannerOptions {
  /** For a classical task: `lama-first`, `lama`, or a search in Fast Downward's syntax, such as `astar(lmcut())`. */
  readonly search?: string;
  /** The cheapest plan of a classical task; for any other, the best that is found within the time limit. */
  readonly optimal?: boolean;
}

/** Shortening a temporal plan has no natural end. */
const POLISHING_TIME = 60_000;
/** The stack counts too: grounding recurses through a chain of derived predicates, which may be thousands long. */
const EXHAUSTED = /allocation failed|call stack size|maximum size exceeded|invalid (typed )?array length/i;

/** Loads the solver that the task needs. It runs on the caller's thread, and validates the plan that it gives. */
export async function solverFor(
  domain: Domain,
  problem: Problem,
  { search, optimal = false }: BuiltInPlannerOptions,
): Promise<(limits: BudgetOptions) => PlanResult> {
  const within = (limits: BudgetOptions, solve: (budget: Budget) => PlanResult) => {
    const result = solveWithin(limits, solve);
    return result.status === 'solved' ? vouchFor(domain, problem, result, 'The built-in planner') : result;
  };
  if (isClassical(domain, problem)) {
    const description = search ?? (optimal ? OPTIMAL_SEARCH : undefined);
    return (limits) => within(limits, (budget) => solveClassical(domain, problem, budget, description));
  }
  if (search !== undefined) {
    const message = 'A search can be chosen only for a classical task, and this one has time or numbers. Leave it out.';
    throw InputError.at({ file: domain.position?.file ?? domain.name }, 'not-classical', message);
  }
  const { solveTemporal } = await import('./temporal/solve.js');
  return ({ timeLimitMs = optimal ? POLISHING_TIME : undefined, ...limits }) =>
    within({ ...limits, timeLimitMs }, (budget) => solveTemporal(domain, problem, budget, { optimal }));
}

function solveWithin(limits: BudgetOptions, solve: (budget: Budget) => PlanResult): PlanResult {
  const budget = new Budget(limits);
  try {
    return solve(budget);
  } catch (error) {
    const exhausted = error instanceof RangeError && EXHAUSTED.test(error.message);
    if (!(error instanceof LimitReached || exhausted)) throw error;
    return budget.best ?? gaveUp(error instanceof LimitReached ? error.limit : 'memory', limits, budget.expanded);
  }
}
