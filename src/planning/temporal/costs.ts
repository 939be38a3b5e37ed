import { substitute, updatesOf } from './formula.js';
import { linearize, TOTAL_TIME } from './linear.js';
import { durationRange, shiftsOf } from './numeric-effects.js';
import { type Action, type Quantity, type Task, variableOf } from './task.js';

/** Estimates of what each action adds to the objective, for a search to steer by. */
export class Costs {
  /** What one unit of time adds to the objective. */
  readonly timeWeight: number;
  /** Whether a longer plan never has a lower objective than its beginning, so that a bound may prune. */
  readonly monotone: boolean;
  readonly #weights: ReadonlyMap<number, number>;

  constructor(private readonly task: Task) {
    const linear = linearize(task.objective);
    this.#weights = linear?.weights ?? new Map();
    const timeWeight = this.#weights.get(TOTAL_TIME) ?? 0;
    this.timeWeight = Math.max(0, timeWeight);
    const neverLowers = (action: Action) =>
      [action.start, action.end].every(
        (snap) =>
          !snap ||
          shiftsOf(action, [snap]).every(({ variable, least, most }) => {
            const weight = this.#weights.get(variable);
            return weight === undefined || weight * (weight > 0 ? least : most) >= 0;
          }),
      );
    const isTimed = task.timedLiterals.some(([{ literal }]) => this.#weights.has(variableOf(literal)));
    this.monotone = linear !== undefined && timeWeight >= 0 && !isTimed && task.actions.every(neverLowers);
  }

  /** How long the action would last in the initial state. Without time, each step counts as one. */
  duration(action: Action): number {
    if (!this.task.temporal) return 1;
    const [shortest] = durationRange(action);
    const lower = action.start.limits.filter(({ comparator }) => comparator !== '<=');
    return Math.max(shortest, ...lower.map(({ value }) => this.#initially(value, 0)));
  }

  /** What the action's effects add to the objective, at least 0. */
  effects(action: Action): number {
    const duration = this.duration(action);
    let sum = 0;
    for (const { variable, additive, value } of [action.start, action.end].flatMap((snap) =>
      snap ? updatesOf(snap) : [],
    )) {
      if (additive) sum += (this.#weights.get(variable) ?? 0) * this.#initially(value, duration);
    }
    for (const { variable, rate } of action.flows)
      sum += (this.#weights.get(variable) ?? 0) * this.#initially(rate, duration) * duration;
    return Math.max(0, sum);
  }

  #initially(quantity: Quantity, duration: number): number {
    const value = substitute(quantity, (leaf) =>
      leaf.kind === 'fluent' ? this.task.initial[leaf.variable] : duration,
    );
    return typeof value === 'number' && Number.isFinite(value) ? value : 0;
  }
}
