import type { Task } from '../grounding/task.js';
import type { Budget } from './budget.js';
import type { Transitions } from './transitions.js';

/** What all parts of one run of the planner share. */
export interface SearchContext {
  readonly task: Task;
  readonly transitions: Transitions;
  readonly budget: Budget;
  readonly counts: { evaluated: number; generated: number };
  /** Told of each better plan of a search that goes on. */
  onPlan(operators: readonly number[]): void;
  /** Told how many states a lazy search has evaluated since it last got nearer. An outcome ends the search. */
  onPlateau?(length: number): SearchOutcome | undefined;
}

/** How a search or a heuristic sees costs: as they are, all as 1, or each raised by 1. */
export type CostType = 'normal' | 'one' | 'plusone';

export function adaptCosts({ operators }: Task, costType: CostType): Float64Array {
  const costs = new Float64Array(operators.length).fill(1);
  if (costType === 'one' || operators.every(({ cost }) => cost === 1)) return costs;
  for (let i = 0; i < costs.length; i++) costs[i] = operators[i].cost + (costType === 'plusone' ? 1 : 0);
  return costs;
}

export function costOf({ operators }: Task, plan: readonly number[]): number {
  return plan.reduce((sum, operator) => sum + operators[operator].cost, 0);
}

/** Sums of fractional costs that differ by less than this count as equal. */
export const COST_TOLERANCE = 1e-9;

export interface SearchOutcome {
  /** Operators, by number. */
  readonly plan?: readonly number[];
  /** Whether it is proved that no other plan is cheaper than this one; without a plan, than `bound`. */
  readonly proved: boolean;
  /** The cost from which paths were dropped. Infinite if none were. */
  readonly bound: number;
}

/** Looks for a plan that is cheaper than the bound. */
export type Search = (bound: number) => SearchOutcome;
