import type { Call, Fault } from '../scenario/scenario.js';
import type { LeafResult } from '../scenario/scenario-data.js';

/** How a call of a leaf ends. */
export interface Ending extends Pick<Call, 'outputs' | 'code' | 'message'> {
  readonly result: LeafResult;
}

/** How one call of a leaf is to go. */
export interface PlannedCall extends Ending {
  /** With 0 it ends within the tick. */
  readonly takesMs: number;
  readonly stopsInMs: number;
  /** The fault that decided the result, if one did. */
  readonly fault?: Fault;
}
