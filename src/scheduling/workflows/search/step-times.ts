import { NONE, type Problem } from '../problem.js';

/**
 * The earliest times of steps that are added one by one, each behind its dependencies and behind the steps that
 * free its lane and its slot. A greatest wait is kept by delaying the earlier step, wherever that helps.
 */
export class StepTimes {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** The steps so far, in the order of adding; the pinned ones come first. */
  readonly order: Int32Array;
  readonly laneAfter: Int32Array;
  readonly slotAfter: Int32Array;
  count = 0;
  private readonly positions: Int32Array;
  /** Marks the steps whose greatest waits are all kept, and must stay so. */
  private readonly punctual: Uint8Array;
  /** Pairs of a step and its delay, to undo an attempt. */
  private readonly trail: number[] = [];

  constructor(private readonly problem: Problem) {
    const size = problem.steps.length;
    this.starts = new Float64Array(size);
    this.ends = new Float64Array(size);
    this.order = new Int32Array(size);
    this.laneAfter = new Int32Array(size);
    this.slotAfter = new Int32Array(size);
    this.positions = new Int32Array(size);
    this.punctual = new Uint8Array(size);
  }

  /** When its dependencies allow the step to start. They must have been added. */
  readyAt(step: number): number {
    let ready = this.problem.now;
    for (const link of this.problem.steps[step].after) ready = Math.max(ready, this.ends[link.step] + link.min);
    return ready;
  }

  add(step: number, start: number, end: number, laneAfter: number, slotAfter: number): void {
    this.starts[step] = start;
    this.ends[step] = end;
    this.laneAfter[step] = laneAfter;
    this.slotAfter[step] = slotAfter;
    this.positions[step] = this.count;
    this.order[this.count++] = step;
    this.punctual[step] = 0;
    if (this.count <= this.problem.pins.length || this.problem.steps[step].skipped) return;
    this.punctual[step] = this.lateness(step) === 0 || this.delayOthersFor(step) ? 1 : 0;
  }

  /** The steps so far, in the order of starting. Those that start together keep the order of adding. */
  byStart(): number[] {
    return Array.from(this.order.subarray(0, this.count)).sort((a, b) => this.starts[a] - this.starts[b]);
  }

  /** By how much the step misses its greatest waits, in all. */
  lateness(step: number): number {
    let sum = 0;
    const { steps } = this.problem;
    for (const { step: earlier, max } of steps[step].after) {
      if (max !== Infinity && !steps[earlier].skipped) sum += Math.max(0, this.starts[step] - this.ends[earlier] - max);
    }
    return sum;
  }

  /** All was consistent before `last` came, so the attempt is hopeless exactly when the delays come round to it. */
  private delayOthersFor(last: number): boolean {
    const { order, starts, ends, trail } = this;
    trail.length = 0;
    let position = this.delayEarlier(last, this.count);
    while (position !== NONE && position < this.count) {
      const step = order[position++];
      let start = this.readyAt(step);
      if (this.laneAfter[step] !== NONE) start = Math.max(start, ends[this.laneAfter[step]]);
      if (this.slotAfter[step] !== NONE) start = Math.max(start, ends[this.slotAfter[step]]);
      if (start > starts[step]) {
        if (step === last) position = NONE;
        else this.delay(step, start - starts[step]);
      }
      if (position !== NONE && this.punctual[step]) position = this.delayEarlier(step, position);
    }
    if (position !== NONE) return true;
    for (let at = 0; at < trail.length; at += 2) {
      starts[trail[at]] -= trail[at + 1];
      ends[trail[at]] -= trail[at + 1];
    }
    return false;
  }

  /** Gives the position from which times must be looked at again, or NONE if a pinned step would have to move. */
  private delayEarlier(step: number, position: number): number {
    let from = position;
    const { steps, pins } = this.problem;
    for (const { step: earlier, max } of steps[step].after) {
      const excess = this.starts[step] - this.ends[earlier] - max;
      if (excess <= 0 || steps[earlier].skipped) continue;
      if (this.positions[earlier] < pins.length) return NONE;
      this.delay(earlier, excess);
      from = Math.min(from, this.positions[earlier]);
    }
    return from;
  }

  private delay(step: number, by: number): void {
    this.starts[step] += by;
    this.ends[step] += by;
    this.trail.push(step, by);
  }
}
