import { occurrencesOf } from './occurrences.js';
import type { Schedule } from './schedule.js';

const SHOWN = 5;

/** The dates of a schedule's next few runs, given the first. They show a person whether a pattern means what they think. */
export function nextRuns({ when }: Schedule, first: number | undefined): number[] {
  const after = occurrencesOf(when);
  const dates: number[] = [];
  for (let date = first ?? Infinity; date < Infinity && dates.length < SHOWN; date = after?.(date) ?? Infinity) {
    dates.push(date);
  }
  return dates;
}
