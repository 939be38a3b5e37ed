import { fluentsOf } from './formula.js';
import type { Move } from './moves.js';
import type { Outlook } from './outlook.js';
import type { Proposition, Relaxation } from './relaxation.js';
import { GIVEN, type Guidance, RelaxedGraph } from './relaxed-graph.js';
import { type Stock, stocksOf } from './stocks.js';
import { type Action, opposite, variableOf } from './task.js';

/** What is left to do after a partial plan, judged by a plan for the relaxation. */
export interface Estimate {
  /** How many actions are yet to start. */
  readonly steps: number;
  /** The sum of their prices. */
  readonly price: number;
  /** When the last goal arrives. It is known only under guidance by time. */
  readonly finish: number;
  /** The moves of the relaxed plan, early ones first and ends last. */
  readonly moves: readonly number[];
  /** The moves that may be possible now. It is overwritten by the next estimate. */
  readonly candidates: readonly number[];
}

/** For a stock that cannot be refilled, each portion that is lacking counts as this many steps. */
const SHORTAGE_PENALTY = 3;

/** The FF heuristic with time and numbers. It also counts the refills that a relaxed plan's consumption calls for. */
export class Heuristic {
  readonly graph: RelaxedGraph;
  readonly stocks: readonly Stock[];
  readonly #endOf = new Map<Action, Move>();
  readonly #firstTimed: number[] = [];
  readonly #undoingGoal: number[] = [];
  /** The relaxed plan: how often each operator is applied. */
  readonly #applied = new Map<number, number>();

  constructor(readonly relaxation: Relaxation) {
    this.graph = new RelaxedGraph(relaxation);
    this.stocks = stocksOf(relaxation);
    for (const move of relaxation.moves) {
      if (move.kind === 'end') this.#endOf.set(move.action, move);
      if (move.kind !== 'timed') continue;
      this.#firstTimed[move.list] ??= move.id;
      const list = relaxation.task.timedLiterals[move.list];
      const [{ literal }, { literals, bounds }] = [list[move.index], relaxation.task.goal];
      const undoes =
        literals.includes(opposite(literal)) || bounds.some(({ excess }) => fluentsOf(excess).has(variableOf(literal)));
      if (undoes && move.index === list.length - 1) this.#undoingGoal.push(move.id);
    }
  }

  /** Undefined if not even the relaxation reaches the goal. */
  estimate(outlook: Outlook, guidance: Guidance): Estimate | undefined {
    const { graph, relaxation } = this;
    const { operators, operatorOf, turnOf, goal, moves } = relaxation;
    const { running, timedDone, task } = outlook.plan;
    const ends = running.map(({ action }) => (this.#endOf.get(action) as Move).id);
    const timed = timedDone.flatMap((done, list) =>
      done < task.timedLiterals[list].length ? this.#firstTimed[list] + done : [],
    );
    const turns = [...ends, ...timed].map((move) => turnOf[move]);
    graph.explore(outlook, turns, guidance, ends.length > 0 || this.stocks.length > 0);
    if (!goal.every((proposition) => graph.isReached(proposition))) return undefined;
    if (ends.some((move) => graph.missing[operatorOf[move]] !== 0)) return undefined;

    this.#applied.clear();
    this.#support([...goal]);
    for (const move of ends) this.#support(this.#apply(operatorOf[move], 1));
    // The goal must outlast the timed literals, so those that end by undoing a part of it have to be passed.
    for (const move of this.#undoingGoal)
      if (graph.missing[operatorOf[move]] === 0) this.#support(this.#apply(operatorOf[move], 1));
    const lacking = this.#refill(outlook, guidance);

    const repeatsOf = new Map<number, number>();
    for (const [operator, repeats] of this.#applied) {
      const { move } = operators[operator];
      if (move) repeatsOf.set(move.id, Math.max(repeats, repeatsOf.get(move.id) ?? 0));
    }
    let [steps, price] = [0, 0];
    for (const [move, repeats] of repeatsOf) {
      if (moves[move].kind !== 'end') steps += repeats;
      price += repeats * guidance.prices[move];
    }
    const penalty = SHORTAGE_PENALTY * lacking;
    const turnIn = (move: number) =>
      (moves[move].kind === 'end' ? 1e15 : 0) +
      guidance.time * graph.startTime[operatorOf[move]] +
      graph.price[operatorOf[move]];
    return {
      steps: steps + penalty,
      price: price + (penalty * price) / Math.max(1, steps),
      finish: goal.reduce((latest, proposition) => Math.max(latest, graph.arrival[proposition]), 0),
      moves: [...repeatsOf.keys()].sort((a, b) => turnIn(a) - turnIn(b)),
      candidates: graph.candidates,
    };
  }

  /** Adds an operator to the relaxed plan, and gives what it newly needs. */
  #apply(operator: number, repeats: number): Proposition[] {
    const before = this.#applied.get(operator);
    this.#applied.set(operator, Math.max(repeats, before ?? 0));
    return before === undefined ? [...this.relaxation.operators[operator].needs] : [];
  }

  #support(agenda: Proposition[]): void {
    const { supporter, repeats } = this.graph;
    for (const proposition of agenda) {
      if (supporter[proposition] === GIVEN) continue;
      for (const need of this.#apply(supporter[proposition], repeats[proposition])) agenda.push(need);
    }
  }

  /** Adds the cheapest source of each stock that the relaxed plan overdraws. Gives the portions that have no source. */
  #refill(outlook: Outlook, guidance: Guidance): number {
    if (this.stocks.length === 0) return 0;
    const { operators } = this.relaxation;
    const { missing, price } = this.graph;
    const balance = new Map<number, number>();
    for (const [operator, repeats] of this.#applied) {
      for (const { variable, most } of operators[operator].shifts)
        balance.set(variable, (balance.get(variable) ?? 0) + repeats * most);
    }
    let lacking = 0;
    for (const { variable, floor, portion, sources } of this.stocks) {
      if (!balance.has(variable) && !outlook.isFlowing(variable)) continue;
      const shortage = floor - outlook.most[variable] - (balance.get(variable) ?? 0);
      if (!(shortage > 1e-6)) continue;
      let best: { operator: number; repeats: number; total: number } | undefined;
      for (const { operator, amount } of sources) {
        if (missing[operator] !== 0) continue;
        const repeats = Math.max(1, Math.ceil(shortage / amount - 1e-9));
        const total = price[operator] + repeats * guidance.prices[operators[operator].move?.id ?? 0];
        if (!best || total < best.total) best = { operator, repeats, total };
      }
      if (best) this.#support(this.#apply(best.operator, best.repeats + (this.#applied.get(best.operator) ?? 0)));
      else lacking += Math.ceil(shortage / portion);
    }
    return lacking;
  }
}
