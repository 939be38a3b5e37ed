import { type Arrangement, headsAndTails, leastDurations, NONE, type Problem } from '../problem.js';
import { anneal } from './anneal.js';
import { evolve, isShop } from './evolve.js';
import { leastMakespan } from './lower-bound.js';
import { findSafeOrder } from './safe-order.js';
import { type Found, Search, type SearchLimits } from './search.js';

const STAGGERS = 40;
export const MOST_SLOT_CHOICES = 20_000;

export interface OptimiseJob {
  readonly problem: Problem;
  readonly limits: SearchLimits;
  /** An arrangement to improve on, in place of first guesses. */
  readonly current?: Arrangement;
}

/** The value of the objective below which there is no plan. */
export function leastValue(problem: Problem): number {
  return problem.objective === 'idle' ? 0 : leastMakespan(problem);
}

/** The best arrangement found within the limits. Undefined if every order that was tried deadlocks. */
export function optimise(
  { problem, limits, current }: OptimiseJob,
  onImproved?: (found: Found) => void,
): Found | undefined {
  const least = problem.pins.length > 0 ? 0 : leastValue(problem);
  const target = Math.max(limits.target, least);
  const search = new Search(problem, { ...limits, target }, onImproved);
  if (current) {
    search.consider(current);
    search.consider({ order: current.order, places: problem.steps.map(() => NONE) });
  } else guess(search);

  const shop = isShop(problem);
  if (shop && problem.objective === 'makespan') evolve(search, target, 1);
  else {
    if (shop && problem.objective === 'balance') evolve(search, least, 0.3);
    anneal(search);
  }
  return search.best;
}

/** First arrangements: whatever can start, longest way to go first; then the groups at ever shorter intervals. */
function guess(search: Search): void {
  const { steps } = search.problem;
  const durations = leastDurations(search.problem);
  const { heads, tails } = headsAndTails(steps, durations);
  const places = steps.map(() => NONE);
  const by = (key: (step: number) => number) => ({ order: [...steps.keys()].sort((a, b) => key(a) - key(b)), places });

  search.consider(
    by((step) => -tails[step] - durations[step]),
    { eagerly: true },
  );
  if (isShop(search.problem) && search.problem.objective === 'makespan') return;
  search.consider(by((step) => steps[step].group));
  if (!search.best || search.best.score.lateness > 0) {
    const { arrangement } = findSafeOrder(search.problem, steps.length + MOST_SLOT_CHOICES);
    if (arrangement) search.consider(arrangement);
  }
  const lengths: number[] = [];
  for (const [step, { group }] of steps.entries())
    lengths[group] = Math.max(lengths[group] ?? 0, heads[step] + durations[step]);
  const offsets = [0];
  for (const length of lengths) offsets.push(offsets[offsets.length - 1] + length);
  for (let n = 0; n < STAGGERS && !search.isOver; n++) {
    const stagger = 0.9 ** n;
    search.consider(by((step) => heads[step] + stagger * offsets[steps[step].group]));
    search.spend(1);
  }
}
