import { type DurationLimit, type Quantity, TICKS_PER_UNIT } from './task.js';
import { tickAfter, tickBefore } from './windows.js';

/** The ticks that an action may last. It is empty if `least` is above `most`. */
export interface TickRange {
  readonly least: number;
  readonly most: number;
}

/**
 * How long an action of no duration is said to last. Its start and its end must be two instants, since they may
 * interfere, and this is within the tolerance of zero. It is given one tick in the schedule.
 */
export const NO_DURATION = 0.5 / TICKS_PER_UNIT;

/** The range that the limits allow, where `known` gives a limit's value or undefined. `most` is 0 for no duration. */
export function tickRange(limits: readonly DurationLimit[], known: (value: Quantity) => number | undefined): TickRange {
  let [low, high] = [0, Number.POSITIVE_INFINITY];
  for (const { comparator, value } of limits) {
    const bound = known(value);
    if (bound === undefined) continue;
    if (comparator !== '<=') low = Math.max(low, bound);
    if (comparator !== '>=') high = Math.min(high, bound);
  }
  if (!(low <= high + 1e-9)) return { least: 1, most: -1 };
  const [least, most] = [Math.max(1, tickAfter(low)), tickBefore(high)];
  if (least <= most) return { least, most };
  const nearest = Math.round(high * TICKS_PER_UNIT);
  return { least: nearest, most: nearest };
}
