import { NONE } from '../problem.js';

const OCCUPIED = -2;

/** The interchangeable units of all resources: either their lanes, which work on one step each, or their slots. */
export class Units {
  /** For each unit, the step at whose end it is free, NONE if it was never used, or OCCUPIED. */
  readonly freedBy: Int32Array;
  private readonly firsts: Int32Array;

  /** `ends` is the timetable's, and is read as it changes. */
  constructor(
    counts: readonly number[],
    private readonly ends: Float64Array,
  ) {
    this.firsts = new Int32Array(counts.length + 1);
    for (const [resource, count] of counts.entries()) this.firsts[resource + 1] = this.firsts[resource] + count;
    this.freedBy = new Int32Array(this.firsts[counts.length]);
  }

  reset(): void {
    this.freedBy.fill(NONE);
  }

  /** Whether the resource's units are counted at all. */
  limits(resource: number): boolean {
    return resource !== NONE && this.firsts[resource + 1] > this.firsts[resource];
  }

  of(resource: number): number[] {
    const first = this.firsts[resource];
    return Array.from({ length: this.firsts[resource + 1] - first }, (_, index) => first + index);
  }

  occupy(unit: number): void {
    this.freedBy[unit] = OCCUPIED;
  }

  freeAt(unit: number): number {
    const step = this.freedBy[unit];
    return step === NONE ? 0 : this.ends[step];
  }

  /** The unit that leaves the least gap before `ready`, else the first to be free. NONE if all are occupied. */
  pick(resource: number, ready: number): number {
    let best = NONE;
    let bestFree = Infinity;
    for (let unit = this.firsts[resource]; unit < this.firsts[resource + 1]; unit++) {
      if (this.freedBy[unit] === OCCUPIED) continue;
      const free = this.freeAt(unit);
      if (bestFree > ready ? free < bestFree : free <= ready && free > bestFree) {
        best = unit;
        bestFree = free;
      }
    }
    return best;
  }
}
