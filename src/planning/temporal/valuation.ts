import { fluentsOf, NOISE } from './formula.js';
import { addScaled, combine, type Linear, type Value } from './linear.js';
import {
  type Bound,
  type Formula,
  isPositive,
  type Literal,
  type Outcome,
  type Quantity,
  type Task,
  type Update,
  type Variable,
  variableOf,
} from './task.js';
import type { Trail } from './trail.js';

/** When a formula is read, and what `?duration` is there. Both may depend on the schedule. */
export interface Moment {
  readonly time: Value;
  readonly duration: Value;
}

/** A demand on the schedule: the sum is at least zero. */
export type Row = Linear;

/** The margin of a strict comparison in a linear program, which must be above the solver's precision. */
const STRICT_ROW = 1e-6;

/**
 * The facts and fluents after the snaps so far. A fluent's value at the time `t` is `base + slope * t`, where the
 * base is linear in the times of those snaps and the slope is the sum of the rates in force.
 */
export class Valuation {
  /** A fluent's base, or 1 or 0 for a fact. */
  readonly values: Value[];
  readonly slopes: number[];
  /** What the schedule must satisfy for the conditions on time-dependent fluents to hold. */
  readonly rows: Row[] = [];
  /** Set for good once an answer was a guess, as the truth was not linear or not convex in time. */
  guessed = false;

  constructor(
    private readonly task: Task,
    private readonly trail: Trail,
  ) {
    this.values = [...task.initial];
    this.slopes = task.initial.map(() => 0);
    this.derive();
  }

  has(literal: Literal): boolean {
    return (this.values[variableOf(literal)] === 1) === isPositive(literal);
  }

  fluentAt(variable: Variable, time: Value): Value {
    const slope = this.slopes[variable];
    return slope === 0 ? this.values[variable] : addScaled(this.values[variable], slope, time);
  }

  /** NaN if it is undefined or not linear. */
  evaluate(quantity: Quantity, moment: Moment): Value {
    if (typeof quantity === 'number') return quantity;
    if (quantity.kind === 'fluent') return this.fluentAt(quantity.variable, moment.time);
    if (!('left' in quantity)) return quantity.kind === 'duration' ? moment.duration : moment.time;
    const value = combine(quantity.kind, this.evaluate(quantity.left, moment), this.evaluate(quantity.right, moment));
    if (value === undefined) this.guessed = true;
    return value ?? Number.NaN;
  }

  /** NaN if it is undefined, moves, or depends on the schedule. */
  steadyValue(quantity: Quantity, moment: Moment): number {
    if (typeof quantity === 'number') return quantity;
    const value = this.evaluate(quantity, moment);
    if (typeof value === 'number' && [...fluentsOf(quantity)].every((fluent) => this.slopes[fluent] === 0))
      return value;
    this.guessed = true;
    return Number.NaN;
  }

  /** Whether the formula holds; undefined if that depends on the schedule. */
  truthOf(formula: Formula, moment: Moment): boolean | undefined {
    for (const literal of formula.literals) if (!this.has(literal)) return false;
    let truth: true | undefined = true;
    for (const { excess, margin } of formula.bounds) {
      const value = this.evaluate(excess, moment);
      if (typeof value !== 'number') truth = undefined;
      else if (!(value >= margin - NOISE)) return false;
    }
    for (const choice of formula.choices) {
      let best: boolean | undefined = false;
      for (const option of choice) {
        const holds = this.truthOf(option, moment);
        if (holds !== false) best = holds;
        if (best) break;
      }
      if (best === false) return false;
      if (best === undefined) truth = undefined;
    }
    return truth;
  }

  /**
   * Makes the formula hold, by adding rows where that depends on the schedule. False if it cannot.
   * At the `open` end of an interval, a strict bound on a moving fluent may be touched.
   */
  require(formula: Formula, moment: Moment, open = false): boolean {
    for (const literal of formula.literals) if (!this.has(literal)) return false;
    for (const bound of formula.bounds) {
      const margin = open && bound.margin > 0 && this.#moves(bound, moment) ? 0 : bound.margin;
      if (!this.demand(this.evaluate(bound.excess, moment), margin)) return false;
    }
    for (const choice of formula.choices) {
      if (choice.some((option) => this.truthOf(option, moment))) continue;
      const possible = choice.filter((option) => this.truthOf(option, moment) === undefined);
      if (possible.length > 1) this.guessed = true;
      if (possible.length === 0 || !this.require(possible[0], moment, open)) return false;
    }
    return true;
  }

  /** Makes the value at least the margin. False if it cannot be. */
  demand(value: Value, margin: number): boolean {
    if (typeof value === 'number') return value >= margin - NOISE;
    const constant = value.constant - (margin > 0 ? Math.max(margin, STRICT_ROW) : margin);
    this.trail.push(this.rows, { constant, weights: value.weights });
    return true;
  }

  set(variable: Variable, value: Value): void {
    if (this.values[variable] !== value) this.trail.set(this.values, variable, value);
  }

  /** Applies outcomes that happen together: all read the state before, and deletions come first. */
  apply(outcomes: readonly Outcome[], moment: Moment): boolean {
    const results: [Update, Value][] = [];
    for (const { updates } of outcomes) {
      for (const update of updates) results.push([update, this.evaluate(update.value, moment)]);
    }
    for (const [{ variable, additive }, value] of results) {
      const base = additive
        ? addScaled(this.values[variable], 1, value)
        : addScaled(value, -this.slopes[variable], moment.time);
      if (Number.isNaN(base)) return false;
      this.set(variable, base);
    }
    for (const { literals } of outcomes)
      for (const literal of literals) if (!isPositive(literal)) this.set(variableOf(literal), 0);
    for (const { literals } of outcomes)
      for (const literal of literals) if (isPositive(literal)) this.set(variableOf(literal), 1);
    return true;
  }

  /** Changes a fluent's rate from this time on. */
  setSlope(variable: Variable, slope: number, time: Value): void {
    this.set(variable, addScaled(this.values[variable], this.slopes[variable] - slope, time));
    this.trail.set(this.slopes, variable, slope);
  }

  /** Brings the derived facts up to date. */
  derive(moment: Moment = { time: 0, duration: Number.NaN }): void {
    const { values } = this;
    for (const rules of this.task.layers) {
      const before = rules.map(({ variable }) => values[variable]);
      for (const { variable } of rules) values[variable] = 0;
      for (let grew = true; grew; ) {
        grew = false;
        // Rules are listed in the order in which they were needed, so those needed by others come later.
        for (let index = rules.length - 1; index >= 0; index--) {
          const { variable, body } = rules[index];
          const truth = values[variable] === 0 && this.truthOf(body, moment);
          if (truth === undefined) this.guessed = true;
          if (!truth) continue;
          values[variable] = 1;
          grew = true;
        }
      }
      rules.forEach(({ variable }, index) => {
        const after = values[variable];
        values[variable] = before[index];
        this.set(variable, after);
      });
    }
  }

  #moves({ excess }: Bound, moment: Moment): boolean {
    const later = { ...moment, time: addScaled(moment.time, 1, 1) };
    return addScaled(this.evaluate(excess, later), -1, this.evaluate(excess, moment)) !== 0;
  }
}
