import { COST_TOLERANCE, costOf, type Search, type SearchContext, type SearchOutcome } from './search.js';

export interface IteratedOptions {
  /** Whether each search must beat the best plan so far. */
  readonly passBound: boolean;
  /** Whether the last search is repeated for as long as it finds better plans. */
  readonly repeatLast: boolean;
  readonly continueOnFail: boolean;
  readonly continueOnSolve: boolean;
  readonly bound: number;
}

/** Anytime search: runs searches in turn, reports each better plan, and ends with the best. */
export function iterated(context: SearchContext, phases: readonly Search[], options: IteratedOptions): SearchOutcome {
  let best: readonly number[] | undefined;
  let bestCost = options.bound;
  for (let phase = 0; ; phase++) {
    const { plan, proved, bound } = phases[Math.min(phase, phases.length - 1)](
      options.passBound ? bestCost : options.bound,
    );
    const improved = plan !== undefined && costOf(context.task, plan) < bestCost - COST_TOLERANCE;
    if (improved) {
      [best, bestCost] = [plan, costOf(context.task, plan)];
      context.onPlan(plan);
    }
    if (proved && (plan || bound >= bestCost)) return { plan: best, proved, bound };
    const more = phase + 1 < phases.length || (options.repeatLast && improved);
    if (!more || !(plan ? options.continueOnSolve : options.continueOnFail))
      return { plan: best, proved: false, bound };
  }
}
