import { BLOCKED, type Costmap, OPEN_FLOOR } from './costmap.js';

/** Whole-number step lengths. Their ratio is within 0.03% of √2. */
const STRAIGHT = 29;
const DIAGONAL = 41;

/** A power of two above the most that one step can add to a cell's priority: `DIAGONAL` × 2 × (heaviest + lightest). */
const BUCKETS = 8192;

/** A cell's mark is 0 until it is reached; then it has the direction it was reached in, and at last `SETTLED`. */
const DIRECTION = 7;
const REACHED = 8;
const SETTLED = 16;

/** The four straight directions, then the four diagonal ones. */
const STEP_X = Int8Array.of(1, -1, 0, 0, 1, -1, 1, -1);
const STEP_Y = Int8Array.of(0, 0, 1, -1, 1, 1, -1, -1);

/**
 * A* over eight neighbours that never cuts a blocked corner. A step costs its length times the mean of the two cells'
 * weights. Costs are whole numbers, so the open list is a ring of buckets and not a heap.
 *
 * It searches from the goal to the robot and keeps what it found: planning again from further along the way, as
 * Nav2's trees do every second, mostly needs no search at all.
 */
export class GridSearch {
  readonly #costs: Int32Array;
  readonly #marks: Uint8Array;
  readonly #offsets: Int32Array;
  /** The first entry of each bucket. An entry is two places in `#entries`: a cell, and the next entry or 0. */
  readonly #buckets = new Int32Array(BUCKETS);
  #entries = new Int32Array(1 << 14);
  #goal = -1;
  #isExhausted = false;

  constructor(readonly costmap: Costmap) {
    this.#costs = new Int32Array(costmap.weights.length);
    this.#marks = new Uint8Array(costmap.weights.length);
    this.#offsets = Int32Array.from(STEP_X, (x, direction) => x + STEP_Y[direction] * costmap.stride);
  }

  /** The cells of a cheapest route between two free cells, both included. Undefined if there is none. */
  route(start: number, goal: number): number[] | undefined {
    const marks = this.#marks;
    if (goal !== this.#goal || !(marks[start] & SETTLED || this.#isExhausted)) {
      this.#goal = goal;
      this.#isExhausted = !this.#search(goal, start);
    }
    if (!(marks[start] & SETTLED)) return undefined;
    const cells = [start];
    for (let cell = start; cell !== goal; cells.push(cell)) cell -= this.#offsets[marks[cell] & DIRECTION];
    return cells;
  }

  #search(source: number, target: number): boolean {
    const { weights, stride } = this.costmap;
    const costs = this.#costs;
    const marks = this.#marks.fill(0);
    const buckets = this.#buckets.fill(0);
    const offsets = this.#offsets;
    const targetX = target % stride;
    const targetY = (target / stride) | 0;
    let entries = this.#entries;
    let unused = 4;
    let recycled = 0;
    let bucket = estimate((source % stride) - targetX, ((source / stride) | 0) - targetY) & (BUCKETS - 1);
    costs[source] = 0;
    entries.set([source, 0], 2);
    buckets[bucket] = 2;

    for (let waiting = 1; waiting > 0; waiting--) {
      while (buckets[bucket] === 0) bucket = (bucket + 1) & (BUCKETS - 1);
      const first = buckets[bucket];
      const cell = entries[first];
      buckets[bucket] = entries[first + 1];
      entries[first + 1] = recycled;
      recycled = first;
      if (marks[cell] & SETTLED) continue;
      marks[cell] |= SETTLED;
      if (cell === target) return true;
      if (unused + 16 > entries.length) entries = this.#growEntries();

      const row = (cell / stride) | 0;
      const dx = cell - row * stride - targetX;
      const dy = row - targetY;
      for (let direction = 0; direction < 8; direction++) {
        const next = cell + offsets[direction];
        const mark = marks[next];
        if (mark & SETTLED || weights[next] === BLOCKED) continue;
        const stepX = STEP_X[direction];
        if (direction >= 4 && (weights[cell + stepX] === BLOCKED || weights[next - stepX] === BLOCKED)) continue;
        const cost = costs[cell] + (direction < 4 ? STRAIGHT : DIAGONAL) * (weights[cell] + weights[next]);
        if (mark !== 0 && cost >= costs[next]) continue;
        costs[next] = cost;
        marks[next] = REACHED | direction;

        let entry = recycled;
        if (entry !== 0) recycled = entries[entry + 1];
        else {
          entry = unused;
          unused += 2;
        }
        const into = (cost + estimate(dx + stepX, dy + STEP_Y[direction])) & (BUCKETS - 1);
        entries[entry] = next;
        entries[entry + 1] = buckets[into];
        buckets[into] = entry;
        waiting++;
      }
    }
    return false;
  }

  #growEntries(): Int32Array<ArrayBuffer> {
    const larger = new Int32Array(2 * this.#entries.length);
    larger.set(this.#entries);
    this.#entries = larger;
    return larger;
  }
}

/** The cost of that many columns and rows of open floor. */
function estimate(columns: number, rows: number): number {
  const across = Math.abs(columns);
  const along = Math.abs(rows);
  return 2 * OPEN_FLOOR * (STRAIGHT * Math.max(across, along) + (DIAGONAL - STRAIGHT) * Math.min(across, along));
}
