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

const BYTES_A_SLICE = 1 << 20;

/** Visits a long array part by part, to fill or copy it. A cell may take several bytes. */
export function* eachPart(length: number, visit: (from: number, to: number) => void, bytesEach = 1): Work<void> {
  const cells = BYTES_A_SLICE / bytesEach;
  for (let from = 0; from < length; from += cells) {
    if (from > 0) yield;
    visit(from, Math.min(length, from + cells));
  }
}

/** Copies the cells of a map into an array of their length, and gives that. */
export function* copyInto<Cells extends Int8Array | Uint8Array>(
  copy: Cells,
  cells: Int8Array | Uint8Array,
): Work<Cells> {
  yield* eachPart(cells.length, (from, to) => copy.set(cells.slice(from, to), from));
  return copy;
}
