// A greedy search that has taken a wrong turn early can spend for ever among the states behind it. Fresh searches that
// choose otherwise often go straight through, so the default search makes room for them while it gets nowhere.
import { PROBES, parseSearch } from './options/parse-search.js';
import type { SearchContext, SearchOutcome } from './search.js';

/** The steps without progress that make a plateau long, and after which the least patient probe gives up. */
const PATIENCE = 200;
/** The main search's steps on long plateaus before the first probe. */
const HEAD_START = 4000;
/** With every so many rounds, the main search gets one more step for each of a probe's. That keeps a long proof cheap. */
const ROUNDS_PER_SHARE = 8;

/**
 * Lets the context's lazy search pause for probes. It keeps its place, and so stays complete. Every second round of
 * probes is twice as patient, every fourth four times, and so on.
 */
export function probeOnPlateaus(context: SearchContext): void {
  let wait = HEAD_START;
  let count = 0;

  function probe(length: number): SearchOutcome | undefined {
    if (length < PATIENCE || --wait > 0) return undefined;
    const round = 1 + Math.floor(count / PROBES.length);
    const search = parseSearch(PROBES[count % PROBES.length](count++));
    let steps = 0;
    context.onPlateau = (own) => {
      steps++;
      return own > PATIENCE * (round & -round) ? { proved: false, bound: Infinity } : undefined;
    };
    const outcome = search(context)(Infinity);
    context.onPlateau = probe;
    wait = steps * (1 + round / ROUNDS_PER_SHARE);
    return outcome.plan || outcome.proved ? outcome : undefined;
  }

  context.onPlateau = probe;
}
