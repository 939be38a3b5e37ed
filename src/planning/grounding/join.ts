import type { Index, Relation } from './relation.js';
import type { Frame } from './universe.js';

/** A relation that must hold of some slots. */
export interface Pattern {
  readonly relation: Relation;
  readonly slots: readonly number[];
}

/** A test of some slots that cannot bind them. */
export interface Filter {
  readonly slots: readonly number[];
  readonly passes: () => boolean;
}

/** A conjunction to be solved for its `variables`. Its other slots have their values beforehand. */
export interface Query {
  readonly variables: readonly number[];
  readonly patterns: readonly Pattern[];
  readonly filters: readonly Filter[];
}

export interface JoinOptions {
  /** The pattern that `runFrom` matches with a given tuple. */
  readonly seed?: Pattern;
  /** The variables that matter. For the others, one solution is as good as all. */
  readonly wanted?: readonly number[];
}

interface Step {
  readonly relation: Relation;
  readonly slots: readonly number[];
  /** For each column, the objects that it may bind its slot to; none where the slot is bound already. */
  readonly binds: readonly (Uint8Array | undefined)[];
  readonly keySlots: readonly number[];
  /** None where all columns are known. */
  readonly index: Index | undefined;
  readonly filters: readonly Filter[];
}

/** Finds the solutions of a query by nested look-ups in indexes, the most constrained pattern first. */
export class Join {
  private readonly steps: Step[] = [];
  private readonly filters: readonly Filter[];
  /** From this step on, all wanted variables are bound. */
  private readonly witnessDepth: number;
  private visit = () => true;
  private stopped = false;

  constructor(
    private readonly frame: Frame,
    query: Query,
    { seed, wanted = query.variables }: JoinOptions = {},
  ) {
    const unbound = new Set(query.variables);
    const patterns = new Set(query.patterns);
    const waiting = new Set(query.filters);
    const takeFilters = () =>
      [...waiting].filter((filter) => !filter.slots.some((slot) => unbound.has(slot)) && waiting.delete(filter));
    this.filters = takeFilters();
    this.witnessDepth = 0;
    for (let pattern = seed ?? this.choose(patterns, unbound); pattern; pattern = this.choose(patterns, unbound)) {
      if (wanted.some((slot) => unbound.has(slot))) this.witnessDepth = this.steps.length + 1;
      patterns.delete(pattern);
      const { relation, slots } = pattern;
      const columns = [...slots.keys()].filter((column) => !unbound.has(slots[column]));
      const index = columns.length < slots.length ? relation.indexBy(columns) : undefined;
      const binds = slots.map((slot) => (unbound.delete(slot) ? frame.ranges[slot]?.includes : undefined));
      const keySlots = columns.map((column) => slots[column]);
      this.steps.push({ relation, slots, binds, keySlots, index, filters: takeFilters() });
    }
  }

  /** Calls `visit` with the frame set to each solution, until it returns false. */
  run(visit: () => boolean): void {
    if (this.begin(visit)) this.solve(0);
  }

  /** As `run`, for the solutions in which the seed is this tuple. */
  runFrom(tuple: number, visit: () => boolean): void {
    if (this.begin(visit) && this.match(this.steps[0], tuple)) this.solve(1);
  }

  private begin(visit: () => boolean): boolean {
    this.visit = visit;
    this.stopped = false;
    return allPass(this.filters);
  }

  private choose(patterns: ReadonlySet<Pattern>, unbound: ReadonlySet<number>): Pattern | undefined {
    let best: Pattern | undefined;
    let fewest = Infinity;
    for (const pattern of patterns) {
      const matches = this.expectedMatches(pattern, unbound);
      if (matches < fewest || !best) [best, fewest] = [pattern, matches];
    }
    const [slot] = unbound;
    const range = this.frame.ranges[slot];
    return best ?? (range && { relation: range.members, slots: [slot] });
  }

  private expectedMatches({ relation, slots }: Pattern, unbound: ReadonlySet<number>): number {
    const sizes = slots.map((slot) => this.frame.ranges[slot]?.members.visible ?? 1);
    const free = sizes.filter((_, column) => unbound.has(slots[column]));
    if (free.length === 0) return 0;
    const product = (factors: number[]) => factors.reduce((a, b) => a * Math.max(b, 1), 1);
    return product(free) * (relation.isStatic ? Math.min(1, relation.visible / product(sizes)) : 1);
  }

  /** Whether there was a solution. */
  private solve(depth: number): boolean {
    if (depth === this.steps.length) {
      this.stopped = !this.visit();
      return true;
    }
    const step = this.steps[depth];
    const { values, universe } = this.frame;
    const { index, relation } = step;
    if (!index) {
      const tuple = relation.find(values, step.slots);
      return tuple >= 0 && tuple < relation.visible && this.solve(depth + 1);
    }
    let solved = false;
    for (let tuple = index.first(values, step.keySlots); tuple >= 0; tuple = index.next.items[tuple]) {
      universe.budget.check();
      if (!this.match(step, tuple) || !this.solve(depth + 1)) continue;
      solved = true;
      if (this.stopped || depth >= this.witnessDepth) break;
    }
    return solved;
  }

  private match({ relation, slots, binds, filters }: Step, tuple: number): boolean {
    const { values } = this.frame;
    const { items } = relation.tuples.cells;
    for (let column = 0; column < slots.length; column++) {
      const object = items[tuple * slots.length + column];
      const allowed = binds[column];
      if (allowed ? allowed[object] === 0 : values[slots[column]] !== object) return false;
      values[slots[column]] = object;
    }
    return allPass(filters);
  }
}

function allPass(filters: readonly Filter[]): boolean {
  for (let i = 0; i < filters.length; i++) if (!filters[i].passes()) return false;
  return true;
}
