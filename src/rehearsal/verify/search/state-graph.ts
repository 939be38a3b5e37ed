/** A list of 32-bit numbers that grows. */
export class Numbers {
  length = 0;
  private items = new Int32Array(64);

  at(index: number): number {
    return this.items[index];
  }

  set(index: number, value: number): void {
    this.items[index] = value;
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const more = new Int32Array(2 * this.length);
      more.set(this.items);
      this.items = more;
    }
    this.items[this.length++] = value;
  }
}

/** What is known of a state. */
export const Is = {
  /** It lies within a tick. */
  inTick: 1,
  expanded: 2,
  /** Something is under way in it, or a leaf of the robot is asked, or the mission has ended. */
  active: 4,
  /** Nothing is bound to happen in it. */
  atRest: 8,
} as const;

/** For an edge that ends within a tick, which leaves everything as due as it was. */
export const ALL_DUE = -1;
/** For an edge that cannot come again and again: a cancel, a pause or a power cut. */
export const DISRUPTS = -2;

/** The states that a search has found, by number, and the steps between them. */
export class StateGraph {
  readonly flags = new Numbers();
  /** The cost of the plainest known path to each state, and its last edge. */
  readonly costs = new Numbers();
  readonly arrivals = new Numbers();
  /** For each state, the expectations that would be broken if the mission stayed there for ever: one of `sets`. */
  readonly owed = new Numbers();

  readonly sources = new Numbers();
  readonly targets = new Numbers();
  /** For each edge, what was due before it and still is: one of `sets`, or `ALL_DUE` or `DISRUPTS`. */
  readonly putOff = new Numbers();
  readonly sets: (readonly number[])[] = [];
  private readonly setNumbers = new Map<string, number>();
  private readonly choiceEnds = new Numbers();
  private readonly choices = new Numbers();
  private readonly numbers = new Map<string, number>();

  get size(): number {
    return this.flags.length;
  }

  /** How many numbers its edges take. */
  get edgeSize(): number {
    return 4 * this.sources.length + this.choices.length;
  }

  find(fingerprint: string): number | undefined {
    return this.numbers.get(fingerprint);
  }

  add(fingerprint: string, flags: number, owed: readonly number[]): number {
    this.numbers.set(fingerprint, this.size);
    this.costs.push(2 ** 31 - 1);
    this.arrivals.push(-1);
    this.owed.push(this.numberOf(owed));
    this.flags.push(flags);
    return this.size - 1;
  }

  mark(state: number, flag: number): void {
    this.flags.set(state, this.flags.at(state) | flag);
  }

  is(state: number, flag: number): boolean {
    return (this.flags.at(state) & flag) !== 0;
  }

  connect(source: number, target: number, choices: readonly number[], putOff: number): number {
    for (const choice of choices) this.choices.push(choice);
    this.choiceEnds.push(this.choices.length);
    this.targets.push(target);
    this.putOff.push(putOff);
    this.sources.push(source);
    return this.sources.length - 1;
  }

  numberOf(set: readonly number[]): number {
    const key = set.join();
    if (!this.setNumbers.has(key)) this.setNumbers.set(key, this.sets.push(set) - 1);
    return this.setNumbers.get(key) as number;
  }

  choicesOn(edges: readonly number[]): number[] {
    const choices: number[] = [];
    for (const edge of edges) {
      for (let i = edge > 0 ? this.choiceEnds.at(edge - 1) : 0; i < this.choiceEnds.at(edge); i++)
        choices.push(this.choices.at(i));
    }
    return choices;
  }

  /** The choices that lead from the beginning to a state. */
  pathTo(state: number): number[] {
    const edges: number[] = [];
    for (let edge = this.arrivals.at(state); edge >= 0; edge = this.arrivals.at(this.sources.at(edge)))
      edges.push(edge);
    return this.choicesOn(edges.reverse());
  }
}
