import { nextTurn } from './next-turn.js';

/**
 * A long computation that yields after about each millisecond of work. It counts that work in steps and never looks at
 * a clock, so that a rehearsal orders its events alike on every machine.
 */
export type Work<T> = Generator<void, T, void>;

/** Does the first slice now and each next one on a later turn of the event loop, until the signal aborts. */
export async function inSlices<T>(work: Work<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    const slice = signal?.aborted ? work.throw(signal.reason) : work.next();
    if (slice.done) return slice.value;
    await new Promise<void>((resolve) => nextTurn(resolve));
  }
}

/** Does all of it now: for work that is known to be short, or that has a thread to itself. */
export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const slice = work.next();
    if (slice.done) return slice.value;
  }
}
