import type { Work } from '../../tree/slices.js';

const CELLS_A_SLICE = 1 << 15;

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
