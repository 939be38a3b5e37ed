import { Lists } from '../collections/lists.js';
import { MinHeap } from './min-heap.js';
import type { Outlook } from './outlook.js';
import type { Use } from './precedence.js';
import type { Operator, Proposition, Relaxation } from './relaxation.js';
import { TICKS_PER_UNIT } from './task.js';

/** How the graph picks among the ways to reach a proposition: by the least `time * arrival + sum of prices`. */
export interface Guidance {
  readonly time: number;
  /** By move. */
  readonly prices: Float64Array;
  readonly durations: Float64Array;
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
  // The operators again, in flat arrays, as this is where the planner spends its time.
  readonly #moveOf: Int32Array;
  readonly #needCounts: Int32Array;
  readonly #givesAtOnce: Lists;
  readonly #gives: Lists;
  readonly #gains: Lists;
  readonly #gainAmounts: Float64Array;
  readonly #uses: Lists;
  /** Whether more than its needs and uses decide when it can start. */
  readonly #waits: Uint8Array;
  /** By proposition: the operators that need it. */
  readonly #users: Lists;
  readonly #unconditional: readonly number[];
  readonly #neededLiterals: readonly number[];
  readonly #pathPrice: Float64Array;
  readonly #deficit: Float64Array;
  /** By variable and use; -1 until it is asked for. */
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
    this.#users = Lists.of(users);
    this.#wanted = new Uint8Array(propositions);
    for (const proposition of goal) this.#wanted[proposition] = 1;
    const isNeeded = (proposition: Proposition) => users[proposition].length > 0 || this.#wanted[proposition] === 1;
    this.#moveOf = Int32Array.from(operators, ({ move }) => move?.id ?? -1);
    this.#givesAtOnce = Lists.of(operators.map(({ givesAtOnce }) => givesAtOnce.filter(isNeeded)));
    this.#gives = Lists.of(operators.map(({ gives }) => gives.filter(isNeeded)));
    this.#gains = Lists.of(operators.map(({ gains }) => gains.map(({ proposition }) => proposition)));
    this.#gainAmounts = Float64Array.from(operators.flatMap(({ gains }) => gains.map(({ amount }) => amount)));
    this.#uses = Lists.of(operators.map(({ uses }) => uses));
    this.#waits = Uint8Array.from(operators, ({ move, windows }) =>
      Number(windows.length > 0 || move?.kind === 'end' || move?.kind === 'timed'),
    );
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
    this.#ready.fill(-1);
    this.#heap.size = 0;
    this.work += 50 + (this.rank.length + this.missing.length) / 16;
    for (const operator of this.#seed(turns)) this.#fire(operator);

    const { rank, missing, price, startTime, arrival } = this;
    const heap = this.#heap;
    const { starts, items } = this.#users;
    let goalsLeft = fully ? -1 : this.relaxation.goal.filter((goal) => rank[goal] >= 0).length;
    while (heap.size > 0 && goalsLeft !== 0) {
      const key = heap.topKey;
      const proposition = heap.pop();
      if (key > rank[proposition]) continue;
      goalsLeft -= this.#wanted[proposition];
      const pathPrice = this.#pathPrice[proposition];
      const time = arrival[proposition];
      for (let i = starts[proposition], last = starts[proposition + 1]; i < last; i++) {
        const operator = items[i];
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
    const { operators, operatorOf, numeric } = this.relaxation;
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
      const move = this.#moveOf[operator];
      if (move < 0) given.push(...operators[operator].gives);
      else enabled.push(operator);
      if (move >= 0 && operatorOf[move] === operator) this.candidates.push(move);
    };
    this.#unconditional.forEach(enable);
    const { starts, items } = this.#users;
    for (const proposition of given) {
      if (this.rank[proposition] < 0) continue;
      this.rank[proposition] = -1;
      this.arrival[proposition] = 0;
      this.supporter[proposition] = GIVEN;
      for (let i = starts[proposition], last = starts[proposition + 1]; i < last; i++) {
        if (--this.missing[items[i]] === 0) enable(items[i]);
      }
    }
    return enabled;
  }

  #fire(operator: number): void {
    const { time, prices, durations } = this.#guidance;
    const move = this.#moveOf[operator];
    let start = this.startTime[operator];
    if (move >= 0 && time > 0) {
      start = this.#afterUsers(operator, start);
      if (this.#waits[operator] === 1) start = this.#afterWaiting(this.relaxation.operators[operator], start);
      this.startTime[operator] = start;
    }
    if (start === Infinity) {
      this.missing[operator] = -1;
      return;
    }
    const own = move < 0 ? 0 : prices[move];
    const price = this.price[operator] + own;
    this.#offerAll(this.#givesAtOnce, operator, start, price);
    this.#offerAll(this.#gives, operator, move < 0 ? start : start + durations[move], price);
    const { starts, items } = this.#gains;
    for (let i = starts[operator], last = starts[operator + 1]; i < last; i++) {
      const proposition = items[i];
      if (this.rank[proposition] < 0) continue;
      const repeats = Math.max(1, Math.ceil(this.#deficit[proposition] / this.#gainAmounts[i] - 1e-9) || 1);
      const total = price + (repeats - 1) * own;
      if (time * start + total < this.rank[proposition]) this.#reach(proposition, operator, repeats, start, total);
    }
    this.work += 1 + (starts[operator + 1] - starts[operator]) / 8;
  }

  #offerAll({ starts, items }: Lists, operator: number, time: number, price: number): void {
    const rank = this.#guidance.time * time + price;
    for (let i = starts[operator], last = starts[operator + 1]; i < last; i++) {
      if (rank < this.rank[items[i]]) this.#reach(items[i], operator, 1, time, price);
    }
  }

  #reach(proposition: Proposition, operator: number, repeats: number, time: number, price: number): void {
    const rank = this.#guidance.time * time + price;
    this.rank[proposition] = rank;
    this.supporter[proposition] = operator;
    this.repeats[proposition] = repeats;
    this.arrival[proposition] = time;
    this.#pathPrice[proposition] = price;
    this.#heap.push(rank, proposition);
  }

  /** The first time from `earliest` on at which no step of the plan is in the operator's way. */
  #afterUsers(operator: number, earliest: number): number {
    const { starts, items } = this.#uses;
    const ready = this.#ready;
    let start = earliest;
    for (let i = starts[operator], last = starts[operator + 1]; i < last; i++) {
      const use = items[i];
      if (ready[use] < 0)
        ready[use] = this.#outlook.plan.precedence.readyAt(use >> 2, (use & 3) as Use) / TICKS_PER_UNIT;
      if (ready[use] > start) start = ready[use];
    }
    return start;
  }

  /** The first time from `earliest` on at which it is due and in its windows; infinite if it has missed those. */
  #afterWaiting({ move, windows, shortest }: Operator, earliest: number): number {
    const { plan } = this.#outlook;
    let start = earliest;
    if (move?.kind === 'timed') return plan.task.timedLiterals[move.list][move.index].time;
    if (move?.kind === 'end') {
      const step = plan.running.find(({ action }) => action === move.action);
      if (step) start = Math.max(start, plan.network.earliest[step.end] / TICKS_PER_UNIT);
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
