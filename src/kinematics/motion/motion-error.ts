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
  | 'no-gripper';

/** A motion that cannot be made. */
export class MotionError extends Error {
  override readonly name = 'MotionError';

  constructor(
    readonly code: MotionErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Three significant digits are enough for a message. */
export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

/** @param when Begins the message, such as "At the goal". */
export function collisionError(when: string, { between: [a, b] }: Contact): MotionError {
  return new MotionError('collision', `${when}, "${a}" collides with "${b}".`);
}

export function distanceLeft(errors: { readonly positionError: number; readonly orientationError: number }): string {
  return `${Number(errors.positionError.toFixed(5))} m and ${Number(errors.orientationError.toFixed(5))} rad are left`;
}
