import type { TickContext } from '../../tree/context.js';

type Ticked = Pick<TickContext, 'previous' | 'isRechecked'>;

/** Whether this is the node's first tick since its parent reset it. */
export function isFresh({ previous }: Ticked): boolean {
  return previous === 'IDLE' || previous === 'SKIPPED';
}

/**
 * Whether a condition that compares with an earlier tick starts anew. A reactive control resets its guards at every
 * tick, which in Nav2 keeps them from ever firing. Here that reset does not count for as long as the control runs.
 */
export function beginsWatch(context: Ticked): boolean {
  return isFresh(context) && !context.isRechecked;
}
