import type { Clock } from '../tree/clock.js';
import { SystemClock } from '../tree/system-clock.js';
import { VirtualClock } from '../tree/virtual-clock.js';

/** Timers do not notice that a date was set, so whoever waits for a date looks at it this often. */
export function dateCheckMs(clock: Clock): number {
  return clock instanceof VirtualClock ? Infinity : 1000;
}

/** The zone of whatever is local. Simulated time starts at 0, which is to be 00:00. */
export function localZone(clock: Clock): string {
  return clock instanceof SystemClock ? 'local' : 'UTC';
}

/** A computer that shows a date before this has not set its clock yet. A simulated clock may show anything. */
export function earliestTrueDate(clock: Clock): number {
  return clock instanceof SystemClock ? Date.UTC(2025, 0, 1) : -Infinity;
}
