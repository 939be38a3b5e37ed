import type { Child } from '../context.js';
import type { Status } from '../status.js';

/** How the children of a parallel node have ended so far. Those that have ended keep their status, and are left alone. */
export interface Tally {
  successes: number;
  failures: number;
}

export const emptyTally = (): Tally => ({ successes: 0, failures: 0 });

export function clearTally({ state }: { state: Tally }): void {
  state.successes = 0;
  state.failures = 0;
}

/** Ticks a child unless it has ended in this run, and counts its result. */
export function tickAndCount(child: Child, tally: Tally): Status | undefined {
  if (child.status === 'SUCCESS' || child.status === 'FAILURE') return undefined;
  const status = child.tick();
  if (status === 'SUCCESS') tally.successes++;
  if (status === 'FAILURE') tally.failures++;
  return status;
}

/** The number of children that a count stands for: -1 is all of them, -2 all but one. */
export function threshold(port: string, count: number, children: number): number {
  if (count > children) throw new RangeError(`Its ${port} is ${count}, but it has only ${children} children.`);
  return count < 0 ? Math.max(children + count + 1, 0) : count;
}
