import type { Work } from '../../tree/slices.js';
import { BLOCKED, type Costmap, OPEN_FLOOR } from './costmap.js';
import { eachPart } from './each-row.js';

/** Whole-number step lengths. Their ratio is within 0.03% of √2. */
const STRAIGHT = 29;
const DIAGONAL = 41;

/** A power of two above the most that one step can add to a cell's priority: `DIAGONAL` × 2 × (heaviest + lightest). */
const BUCKETS = 8192;
/** The sign of a difference of two costs. */
const NEGATIVE = 1 << 15;

/** A cell's mark is 0 until it is reached; then it has the direction it was reached in, and at last `SETTLED`. */
const DIRECTION = 7;
const REACHED = 8;
const SETTLED = 16;

/** A robot that the last search has not reached after this many more steps has left its route: begin a new one. */
const MOST_STEPS_TO_GO_ON = 50_000;
const STEPS_A_SLICE = 5000;
const MOST_PLACES_A_SLICE = 16 * STEPS_A_SLICE;

/** The four straight directions, then the four diagonal ones. */
const STEP_X = Int8Array.of(1, -1, 0, 0, 1, -1, 1, -1);
const STEP_Y = Int8Array.of(0, 0, 1, -1, 1, 1, -1, -1);

/**
 * A* over eight neighbours that never cuts a blocked corner. A step costs its length times the mean of the two cells'
 * weights. Costs are whole numbers, so the open list is a ring of buckets and not a heap.
 *
 * It searches from the goal to the robot and keeps what it found: planning again from further along the way, as
 * Nav2's trees do every second, needs little or no more searching.
 */
export class GridSearch {
  /** Modulo 2¹⁶, which is enough: two costs that are found for one cell differ by less than `BUCKETS`. */
  readonly #costs: Uint16Array;
  readonly #marks: Uint8Array;
  readonly #offsets: Int32Array;
  /** The first entry of each bucket. An entry is two places in `#entries`: a cell, and the next entry or 0. */
  readonly #buckets = new Int32Array(BUCKETS);
  #entries = new Int32Array(2 * MOST_PLACES_A_SLICE);
  #hasBegun = false;
  /** The goal of the last search, if another may go on with it. */
  #goal = -1;
  /** The cell that the estimates lead to: where the robot was when the search began. */
  #aim = -1;
  /** The bucket that is due, how many entries wait, the first that was never used, and a chain of used ones. */
  #queue = { bucket: 0, waiting: 0, unused: 0, recycled: 0 };

  constructor(readonly costmap: Costmap) {
    this.#costs = new Uint16Array(costmap.weights.length);
    this.#marks = new Uint8Array(costmap.weights.length);
    this.#offsets = Int32Array.from(STEP_X, (x, direction) => x + STEP_Y[direction] * costmap.stride);
  }

  /**
   * The cells of a cheapest route between two free cells, both included. Undefined if there is none.
   *
   * @param shut Cells to keep out of, for this route alone.
   */
  *route(start: number, goal: number, shut: readonly number[]): Work<number[] | undefined> {
    const marks = this.#marks;
    const isOpen = (): boolean => !(marks[start] & SETTLED) && this.#queue.waiting > 0;
    const goesOn = goal === this.#goal && shut.length === 0;
    for (let steps = 0; goesOn && isOpen() && steps < MOST_STEPS_TO_GO_ON; steps += STEPS_A_SLICE) {
      if (steps > 0) yield;
      yield* this.#makeRoom();
      this.#settle(start, STEPS_A_SLICE);
    }
    if (!goesOn || isOpen()) {
      yield* this.#begin(goal, start);
      for (const cell of shut) marks[cell] = SETTLED;
      if (shut.length === 0) this.#goal = goal;
      for (let isFirst = true; isOpen(); isFirst = false) {
        if (!isFirst) yield;
        yield* this.#makeRoom();
        this.#settle(start, STEPS_A_SLICE);
      }
    }
    if (!(marks[start] & SETTLED)) return undefined;
    const cells = [start];
    for (let cell = start; cell !== goal; ) {
      cell -= this.#offsets[marks[cell] & DIRECTION];
      if (cells.push(cell) % STEPS_A_SLICE === 0) yield;
    }
    return cells;
  }

  *#begin(goal: number, aim: number): Work<void> {
    const { stride } = this.costmap;
    const priority = estimate((goal % stride) - (aim % stride), Math.floor(goal / stride) - Math.floor(aim / stride));
    this.#goal = -1;
    this.#aim = aim;
    this.#queue = { bucket: priority & (BUCKETS - 1), waiting: 1, unused: 4, recycled: 0 };
    // The system gives memory when it is first written, which within a slice of the search would take too long.
    if (!this.#hasBegun) yield* eachPart(this.#costs.length, (from, to) => this.#costs.fill(0, from, to), 2);
    yield* eachPart(this.#marks.length, (from, to) => this.#marks.fill(0, from, to));
    this.#hasBegun = true;
    this.#costs[goal] = 0;
    this.#entries.set([goal, 0], 2);
    this.#buckets.fill(0)[this.#queue.bucket] = 2;
  }

  /** Searches on until the cell's cost is final, nothing is left to look at, or the steps are used up. */
  #settle(wanted: number, mostSteps: number): void {
    const { weights, stride } = this.costmap;
    const costs = this.#costs;
    const marks = this.#marks;
    const buckets = this.#buckets;
    const offsets = this.#offsets;
    const aimX = this.#aim % stride;
    const aimY = (this.#aim / stride) | 0;
    const entries = this.#entries;
    let { bucket, waiting, unused, recycled } = this.#queue;

    for (let steps = 0; waiting > 0 && steps < mostSteps && !(marks[wanted] & SETTLED); steps++) {
      waiting--;
      while (buckets[bucket] === 0) bucket = (bucket + 1) & (BUCKETS - 1);
      const first = buckets[bucket];
      const cell = entries[first];
      buckets[bucket] = entries[first + 1];
      entries[first + 1] = recycled;
      recycled = first;
      if (marks[cell] & SETTLED) continue;
      marks[cell] |= SETTLED;

      const row = (cell / stride) | 0;
      const dx = cell - row * stride - aimX;
      const dy = row - aimY;
      for (let direction = 0; direction < 8; direction++) {
        const next = cell + offsets[direction];
        const mark = marks[next];
        if (mark & SETTLED || weights[next] === BLOCKED) continue;
        const stepX = STEP_X[direction];
        if (direction >= 4 && (weights[cell + stepX] === BLOCKED || weights[next - stepX] === BLOCKED)) continue;
        const cost = costs[cell] + (direction < 4 ? STRAIGHT : DIAGONAL) * (weights[cell] + weights[next]);
        if (mark !== 0 && ((cost - costs[next]) & NEGATIVE) === 0) continue;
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
    this.#queue = { bucket, waiting, unused, recycled };
  }

  /** Sees to it that a slice's steps have their entries. */
  *#makeRoom(): Work<void> {
    const entries = this.#entries;
    if (this.#queue.unused + MOST_PLACES_A_SLICE <= entries.length) return;
    const larger = new Int32Array(2 * entries.length);
    yield* eachPart(entries.length, (from, to) => larger.set(entries.subarray(from, to), from), 4);
    this.#entries = larger;
  }
}

/** The cost of that many columns and rows of open floor. */
function estimate(columns: number, rows: number): number {
  const across = Math.abs(columns);
  const along = Math.abs(rows);
  return 2 * OPEN_FLOOR * (STRAIGHT * Math.max(across, along) + (DIAGONAL - STRAIGHT) * Math.min(across, along));
}
