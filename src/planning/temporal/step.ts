import { addScaled, unknown, type Value } from './linear.js';
import type { Point } from './network.js';
import type { Action } from './task.js';

/**
 * An action in a plan. In a linear program, the unknown `start` is its start time and, unless its duration is a
 * number, the unknown `end` is that duration.
 */
export interface Step {
  readonly action: Action;
  readonly start: Point;
  /** The same as `start` for an instant action. */
  readonly end: Point;
  readonly duration: Value;
}

export const endTimeOf = ({ start, duration }: Step): Value => addScaled(unknown(start), 1, duration);
