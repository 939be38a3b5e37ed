import type { Failure } from './failure.js';

/**
 * A failure and how much it explains. A parent keeps the weightiest among its children's, and the latest of equals,
 * so a condition's "no" never replaces an action's error.
 */
export interface Blame {
  readonly failure: Failure;
  readonly weight: number;
}

/** The codes of failures that give no reason of their own. */
const BARE_WEIGHTS = new Map([
  ['condition-false', 0],
  ['failed', 2],
]);

export function blame(failure: Failure, byCondition: boolean): Blame {
  return { failure, weight: BARE_WEIGHTS.get(failure.code) ?? (byCondition ? 1 : 3) };
}
