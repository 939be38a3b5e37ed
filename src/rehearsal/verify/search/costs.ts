// The cheapest path is the plainest to read: it has few events, few faults, and nothing that comes in the way of a tick.
import type { Move } from '../machine/world.js';

export const COST_OF_A_TICK = 1;

/** `isUrgent` is whether a tick was due at once. */
export function costOfMove({ kind, due }: Move, isUrgent: boolean): number {
  if (kind === 'tick' || kind === 'start' || due?.kind === 'beat' || due?.kind === 'stop') return COST_OF_A_TICK;
  return isUrgent ? 16 : 4;
}

/** Choice 0 is the usual way. */
export const costOfChoices = (choices: readonly number[]): number => 3 * choices.filter((choice) => choice > 0).length;
