import { MinHeap } from './min-heap.js';
import type { Outlook } from './outlook.js';
import type { Use } from './precedence.js';
import type { Operator, Proposition, Relaxation } from './relaxation.js';
import { TICKS_PER_UNIT } from './task.js';

/** How the graph picks among the ways to reach a proposition: by the least `time * arrival + sum of prices`. */
export interface Guidance {
  readonly time: number;
  /** By move. */
  readonly prices: ArrayLike<number>;
  readonly durations: ArrayLike<number>;
}

/** In `supporter`: the proposition holds already. */
export const GIVEN = -1;

/**
 * Finds the best way to every proposition of a relaxation from the end of a partial plan, by Dijkstra's algorithm.
 * An operator waits for the steps of the plan that it interferes with, and for its windows.
 */
export class RelaxedGraph {
  /** By proposition: the operator that reaches it best, how often that is applied, its rank, and its arrival. */
  readonly supporter: Int32Array;
  readonly repeats: Float64Array;
  readonly rank: Float64Array;
  readonly arrival: Float64Array;
  /** By operator: how many needs are not yet reached, their summed price, and when it can start. */
  readonly missing: Int32Array;
  readonly price: Float64Array;
  readonly startTime: Float64Array;
  /** The moves whose needs hold already. */
  readonly candidates: number[] = [];
  /** A measure of the time spent that is the same on every machine. */
  work = 0;
  readonly #operators: readonly Operator[];
  readonly #needCounts: Int32Array;
  /** The operators that need the proposition `p` are `#users[#firstUser[p]]` up to `#firstUser[p + 1]`. */
  readonly #firstUser: Int32Array;
  readonly #users: Int32Array;
  readonly #unconditional: readonly number[];
  readonly #neededLiterals: readonly number[];
  readonly #pathPrice: Float64Array;
  readonly #deficit: Float64Array;
  /** By variable and use; NaN until it is asked for. */
  readonly #ready: Float64Array;
  readonly #wanted: Uint8Array;
  readonly #heap = new MinHeap();
  #outlook!: Outlook;
  #guidance!: Guidance;

  constructor(readonly relaxation: Relaxation) {
    const { operators, propositions, goal, task } = relaxation;
    const users = Array.from({ length: propositions }, (): number[] => []);
    operators.forEach(({ needs }, operator) => {
      for (const need of needs) users[need].push(operator);
    });
    this.#users = Int32Array.from(users.flat());
    this.#firstUser = new Int32Array(propositions + 1);
    for (const [proposition, list] of users.entries())
      this.#firstUser[proposition + 1] = this.#firstUser[proposition] + list.length;
    this.#wanted = new Uint8Array(propositions);
    for (const proposition of goal) this.#wanted[proposition] = 1;
    const isNeeded = (proposition: Proposition) => users[proposition].length > 0 || this.#wanted[proposition] === 1;
    this.#operators = operators.map((operator) => ({
      ...operator,
      givesAtOnce: operator.givesAtOnce.filter(isNeeded),
      gives: operator.gives.filter(isNeeded),
    }));
    this.#needCounts = Int32Array.from(operators, ({ needs }) => needs.length);
    this.#unconditional = [...operators.keys()].filter((operator) => this.#needCounts[operator] === 0);
    this.#neededLiterals = [...users.keys()].slice(0, 2 * task.initial.length).filter(isNeeded);
    this.supporter = new Int32Array(propositions);
    this.repeats = new Float64Array(propositions);
    this.rank = new Float64Array(propositions);
    this.arrival = new Float64Array(propositions);
    this.#pathPrice = new Float64Array(propositions);
    this.#deficit = new Float64Array(propositions);
    this.missing = new Int32Array(operators.length);
    this.price = new Float64Array(operators.length);
    this.startTime = new Float64Array(operators.length);
    this.#ready = new Float64Array(4 * task.initial.length);
  }

  /** Explores from a plan in which it is the turn of these propositions. Unless `fully`, it stops at the goal. */
  explore(outlook: Outlook, turns: readonly Proposition[], guidance: Guidance, fully: boolean): void {
    this.#outlook = outlook;
    this.#guidance = guidance;
    this.rank.fill(Infinity);
    this.missing.set(this.#needCounts);
    this.price.fill(0);
    this.startTime.fill(0);
    this.#ready.fill(Number.NaN);
    this.#heap.size = 0;
    this.work += 50 + (this.rank.length + this.missing.length) / 16;
    for (const operator of this.#seed(turns)) this.#fire(operator);

    const { rank, missing, price, startTime, arrival } = this;
    const [heap, users, firstUser] = [this.#heap, this.#users, this.#firstUser];
    let goalsLeft = fully ? -1 : this.relaxation.goal.filter((goal) => rank[goal] >= 0).length;
    while (heap.size > 0 && goalsLeft !== 0) {
      const key = heap.topKey;
      const proposition = heap.pop();
      if (key > rank[proposition]) continue;
      goalsLeft -= this.#wanted[proposition];
      const pathPrice = this.#pathPrice[proposition];
      const time = arrival[proposition];
      for (let i = firstUser[proposition], last = firstUser[proposition + 1]; i < last; i++) {
        const operator = users[i];
        price[operator] += pathPrice;
        if (time > startTime[operator]) startTime[operator] = time;
        if (--missing[operator] === 0) this.#fire(operator);
      }
    }
  }

  isReached(proposition: Proposition): boolean {
    return this.rank[proposition] < Infinity;
  }

  /** Marks what holds already, and gives the operators of moves that need nothing more. */
  #seed(turns: readonly Proposition[]): number[] {
    const { operatorOf, numeric } = this.relaxation;
    const { valuation } = this.#outlook.plan;
    const given = [...turns];
    for (const literal of this.#neededLiterals) if (valuation.has(literal)) given.push(literal);
    for (const bound of numeric) {
      this.#deficit[bound.proposition] = this.#outlook.deficit(bound);
      if (this.#deficit[bound.proposition] === 0) given.push(bound.proposition);
    }
    this.work += numeric.length + given.length;
    const enabled: number[] = [];
    this.candidates.length = 0;
    const enable = (operator: number) => {
      const { move, gives } = this.#operators[operator];
      if (move) enabled.push(operator);
      else for (const proposition of gives) given.push(proposition);
      if (move && operatorOf[move.id] === operator) this.candidates.push(move.id);
    };
    this.#unconditional.forEach(enable);
    for (const proposition of given) {
      if (this.rank[proposition] < 0) continue;
      this.rank[proposition] = -1;
      this.arrival[proposition] = 0;
      this.supporter[proposition] = GIVEN;
      for (let i = this.#firstUser[proposition], last = this.#firstUser[proposition + 1]; i < last; i++) {
        if (--this.missing[this.#users[i]] === 0) enable(this.#users[i]);
      }
    }
    return enabled;
  }

  #fire(index: number): void {
    const operator = this.#operators[index];
    const { move, givesAtOnce, gives, gains } = operator;
    this.work += 1 + gains.length / 4;
    let start = this.startTime[index];
    let duration = 0;
    let own = 0;
    if (move) {
      if (this.#guidance.time > 0) start = this.#startOf(operator, start);
      if (start === Infinity) {
        this.missing[index] = -1;
        return;
      }
      this.startTime[index] = start;
      duration = this.#guidance.durations[move.id];
      own = this.#guidance.prices[move.id];
    }
    const before = this.price[index];
    for (const proposition of givesAtOnce) this.#offer(proposition, index, 1, start, before + own);
    for (const proposition of gives) this.#offer(proposition, index, 1, start + duration, before + own);
    for (const { proposition, amount } of gains) {
      if (this.rank[proposition] < 0) continue;
      const repeats = Math.max(1, Math.ceil(this.#deficit[proposition] / amount - 1e-9) || 1);
      this.#offer(proposition, index, repeats, start, before + repeats * own);
    }
  }

  #offer(proposition: Proposition, operator: number, repeats: number, time: number, price: number): void {
    const rank = this.#guidance.time * time + price;
    if (rank >= this.rank[proposition]) return;
    this.rank[proposition] = rank;
    this.supporter[proposition] = operator;
    this.repeats[proposition] = repeats;
    this.arrival[proposition] = time;
    this.#pathPrice[proposition] = price;
    this.#heap.push(rank, proposition);
  }

  /** The first time from `start` on at which the operator can begin; infinite if it has missed its windows. */
  #startOf({ move, uses, windows, shortest }: Operator, earliest: number): number {
    const { plan } = this.#outlook;
    let start = earliest;
    if (move?.kind === 'timed') return plan.task.timedLiterals[move.list][move.index].time;
    if (move?.kind === 'end') {
      const step = plan.running.find(({ action }) => action === move.action);
      if (step) start = Math.max(start, plan.network.earliest[step.end] / TICKS_PER_UNIT);
    }
    const ready = this.#ready;
    for (const use of uses) {
      if (Number.isNaN(ready[use])) ready[use] = plan.precedence.readyAt(use >> 2, (use & 3) as Use) / TICKS_PER_UNIT;
      if (ready[use] > start) start = ready[use];
    }
    for (const { covers, spans } of windows) {
      // A tick of grace makes up for the gaps and the rounding that are left out here.
      const last = (start + (covers === 'start' ? 0 : shortest)) * TICKS_PER_UNIT - 2;
      const length = covers === 'all' ? shortest * TICKS_PER_UNIT - 2 : 0;
      const span = spans.find(([from, to]) => to >= last && to - from >= length);
      if (!span) return Infinity;
      if (covers !== 'end') start = Math.max(start, span[0] / TICKS_PER_UNIT);
    }
    return start;
  }
}
