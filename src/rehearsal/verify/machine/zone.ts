/**
 * What is known of when the pending timers are due: an upper bound on the difference of each two moments, in whole
 * microseconds. Moment 0 is now. This is a difference-bound matrix, always in its tightest form, and never changed.
 */
export class Zone {
  static readonly NOW = new Zone([], [0]);

  private constructor(
    /** The timers of the moments from 1 on, in ascending order. */
    readonly ids: readonly number[],
    /** At `i * size + j`, the most that moment i can lie after moment j. */
    readonly bounds: readonly number[],
  ) {}

  /** With a timer that is due between these times from now. */
  with(id: number, least: number, most: number): Zone {
    const ids = [...this.ids, id].sort((a, b) => a - b);
    const old = [0, ...ids.map((each) => (each === id ? -1 : this.indexOf(each)))];
    const bound = (i: number, j: number): number => {
      if (i === j) return 0;
      return i < 0 ? most + this.bound(0, j) : j < 0 ? this.bound(i, 0) - least : this.bound(i, j);
    };
    return Zone.of(ids, old, bound);
  }

  without(id: number): Zone {
    if (!this.ids.includes(id)) return this;
    const ids = this.ids.filter((each) => each !== id);
    return Zone.of(ids, [0, ...ids.map((each) => this.indexOf(each))], (i, j) => this.bound(i, j));
  }

  /** After any stretch of time in which no timer has been passed. */
  later(): Zone {
    const size = this.ids.length + 1;
    const bounds = [...this.bounds];
    for (let j = 1; j < size; j++) {
      bounds[j] = 0;
      for (let k = 1; k < size; k++) bounds[j] = Math.min(bounds[j], this.bound(k, j));
    }
    return new Zone(this.ids, bounds);
  }

  /** Undefined if this timer cannot be due now. */
  whenDue(id: number): Zone | undefined {
    return this.ids.includes(id) ? this.limited(this.indexOf(id), 0, 0) : this;
  }

  /** Undefined if this timer must be due now. */
  whenAhead(id: number): Zone | undefined {
    return this.ids.includes(id) ? this.limited(0, this.indexOf(id), -1) : this;
  }

  private limited(from: number, to: number, most: number): Zone | undefined {
    if (this.bound(to, from) + most < 0) return undefined;
    if (this.bound(from, to) <= most) return this;
    const all = [0, ...this.ids.map((_, index) => index + 1)];
    return Zone.of(this.ids, all, (i, j) => Math.min(this.bound(i, j), this.bound(i, from) + most + this.bound(to, j)));
  }

  private static of(ids: readonly number[], moments: readonly number[], bound: (i: number, j: number) => number): Zone {
    const bounds: number[] = [];
    for (const i of moments) for (const j of moments) bounds.push(bound(i, j));
    return new Zone(ids, bounds);
  }

  private indexOf(id: number): number {
    return this.ids.indexOf(id) + 1;
  }

  private bound(i: number, j: number): number {
    return this.bounds[i * (this.ids.length + 1) + j];
  }
}
