import { type Evaluator, type Heuristic, heuristicsOf, type Visit } from './evaluators.js';
import type { SearchContext } from './search.js';

/** The heuristics of one search: each is computed once for a state, however many queues read it. */
export class Estimates {
  readonly heuristics: readonly Heuristic[];
  /** Whether the latest state was the best so far by some heuristic. */
  progressed = false;
  private readonly advisers: readonly Heuristic[];
  private readonly records: number[];
  /** For each operator, the round in which it was last preferred. */
  private readonly marks: Int32Array;
  private round = 1;

  constructor(
    private readonly context: SearchContext,
    guide: Pick<Evaluator, 'heuristics'>,
    preferred: readonly Evaluator[],
  ) {
    this.heuristics = heuristicsOf([guide, ...preferred]);
    this.advisers = heuristicsOf(preferred).filter((heuristic) => heuristic.preferred);
    this.records = this.heuristics.map(() => Infinity);
    this.marks = new Int32Array(context.task.operators.length);
  }

  get hasAdvisers(): boolean {
    return this.advisers.length > 0;
  }

  /** Sets the value of every heuristic. False if the state is a dead end. */
  evaluate(visit: Visit): boolean {
    const { heuristics, records, context } = this;
    context.counts.evaluated++;
    context.budget.check();
    this.progressed = false;
    for (let i = 0; i < heuristics.length; i++) {
      const value = heuristics[i].estimate(visit);
      if (value === Infinity) return false;
      heuristics[i].value = value;
      if (value >= records[i]) continue;
      records[i] = value;
      this.progressed = true;
      if (i === 0) context.budget.estimate(value);
    }
    return true;
  }

  /** Notes the preferred operators of the state evaluated last. */
  takeAdvice(): void {
    this.round++;
    for (const adviser of this.advisers) {
      const operators = adviser.preferred?.();
      if (operators) for (let i = 0; i < operators.length; i++) this.marks[operators.items[i]] = this.round;
    }
  }

  isPreferred(operator: number): boolean {
    return this.marks[operator] === this.round;
  }
}
