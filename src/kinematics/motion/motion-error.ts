import { ActionError } from '../../tree/failure.js';
import type { Contact } from '../collision/checker.js';

/** Why a motion was refused, or did not end as it should. */
export type MotionErrorCode =
  | 'unreachable'
  | 'singularity'
  | 'joint-jump'
  | 'joint-limit'
  | 'collision'
  | 'no-path'
  | 'bad-trajectory'
  | 'replaced'
  | 'not-at-start';

/** A motion that cannot be made. In a mission, its code, message and details are the reason of the FAILURE. */
export class MotionError extends ActionError {
  override readonly name = 'MotionError';
  declare readonly code: MotionErrorCode;

  constructor(code: MotionErrorCode, message: string, details?: Readonly<Record<string, unknown>>) {
    super(code, message, details);
  }
}

/** Three significant digits are enough for a message. */
export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

/** @param when Begins the message, such as "At the goal". */
export function collisionError(when: string, { between: [a, b] }: Contact): MotionError {
  return new MotionError('collision', `${when}, "${a}" collides with "${b}".`, { between: [a, b] });
}

export function distanceLeft(errors: { readonly positionError: number; readonly orientationError: number }): string {
  return `${Number(errors.positionError.toFixed(5))} m and ${Number(errors.orientationError.toFixed(5))} rad are left`;
}
