import { nextTurn } from '../tree/next-turn.js';

/**
 * A long computation that yields after each few milliseconds of work. It counts that work in steps and never looks at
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

/** For work that is known to be short. */
export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const slice = work.next();
    if (slice.done) return slice.value;
  }
}

const CELLS_A_SLICE = 1 << 17;

/** Visits the rows of a map, from the first to the last. */
export function* eachRow(
  { width, height }: { width: number; height: number },
  visit: (row: number) => void,
): Work<void> {
  const rowsASlice = Math.ceil(CELLS_A_SLICE / width);
  for (let row = 0; row < height; row++) {
    visit(row);
    if ((row + 1) % rowsASlice === 0) yield;
  }
}
