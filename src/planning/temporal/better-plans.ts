import { seededRandom } from '../../tree/seeded-random.js';
import { type Incumbent, PROGRESS, type Solution } from './incumbent.js';
import type { Strategies } from './strategies.js';

/** Work is counted in relaxed operators applied, or their like: about ten million to a second. */
const WORK = {
  /** Spent by default on a better plan: this much for each step of the first, up to a limit. */
  perStep: 1e5,
  most: 6e6,
  /** With no time limit, a search for the best plan ends after this much without a better one. */
  patience: 1e8,
  restart: 1000,
};

/**
 * Restarts searches with weights drawn at random, from the initial state or from a beginning of the best plan.
 * Most are cut short; every second is given twice the states, every fourth four times, and so on.
 * Tells whether it has proved the incumbent's plan the best.
 */
export function findBetterPlans(incumbent: Incumbent, strategies: Strategies, toTheLimit: boolean): boolean {
  const { budget, task } = incumbent;
  const random = seededRandom(2);
  let best = incumbent.best as Solution;
  // Where the metric rewards work, the first plan may have no steps at all.
  const length = Math.max(1, best.plan.steps.length);
  const allowance = toTheLimit ? WORK.patience : Math.min(WORK.most, WORK.perStep * length);
  let workLeft = toTheLimit && budget.remaining < Infinity ? Infinity : allowance;
  const splits = strategies.splits.filter((split) => toTheLimit || split !== 'all' || split === best.split);

  for (let round = 1; workLeft > 0 && splits.length > 0; round++) {
    const split =
      splits.includes(best.split) && random() < 0.7 ? best.split : splits[Math.floor(random() * splits.length)];
    const prefix = split === best.split && random() < 0.6 ? best.moves.slice(0, random() * best.moves.length) : [];
    const search = incumbent.search(strategies.atRandom(split, prefix, best.objective - PROGRESS), split);
    const expansions = budget.expanded + (20 + 8 * (best.moves.length - prefix.length)) * (round & -round);
    const tidied = incumbent.work;
    while (incumbent.best === best && !search.exhausted && budget.expanded < expansions && search.work < workLeft)
      search.step();
    workLeft -= search.work + incumbent.work - tidied + WORK.restart;
    if (incumbent.best !== best) {
      best = incumbent.best as Solution;
      if (toTheLimit) workLeft = Math.max(workLeft, allowance);
    } else if (search.exhausted && prefix.length === 0) splits.splice(splits.indexOf(split), 1);
  }
  // With time, a search takes states as one that differ in their schedules, so its end proves nothing.
  return splits.length === 0 && !task.temporal && strategies.costs.monotone;
}
