import { InputError } from '../../text/diagnostic.js';
import type { Condition, Expression, Located } from '../pddl/model.js';
import { type Culprit, culpritOf, visitLeaves } from './formula-parts.js';
import { ACCURACY, type Scope, textOf, type World } from './world.js';

/** A continuous effect in force: the fluent changes by `sign` times `rate` in each unit of time. */
export interface Flow extends Located {
  readonly fluent: string;
  readonly sign: number;
  readonly rate: Expression;
  readonly scope: Scope;
}

/** When, and why, a condition stops holding. */
export interface Breach extends Culprit {
  readonly time: number;
  /** Whether a fluent drifted there. */
  readonly continuous: boolean;
}

/** The time between two happenings, in which facts stand still and fluents change at steady rates. */
export class Stretch {
  readonly #lines = new Map<string, { first: number; slope: number }>();
  readonly #from: number;

  constructor(
    private readonly world: World,
    private readonly until: number,
    flows: readonly Flow[],
  ) {
    this.#from = world.time;
    for (const { fluent, sign, rate, scope } of flows) {
      const line = this.#lines.get(fluent) ?? { first: world.fluents.get(fluent) ?? Number.NaN, slope: 0 };
      line.slope += sign * world.value(rate, scope);
      this.#lines.set(fluent, line);
    }
    for (const flow of flows) if (this.#degree(flow.rate, flow.scope) > 0) throw notLinear(flow);
  }

  /** Puts the world at a time within the stretch. */
  moveTo(time: number): void {
    this.world.time = time;
    for (const [fluent, { first, slope }] of this.#lines)
      this.world.setFluent(fluent, first + slope * (time - this.#from));
  }

  /** The first breach of a condition. The last instant counts only if the stretch is `closed`. */
  breachOf(condition: Condition, scope: Scope, closed: boolean): Breach | undefined {
    const { world } = this;
    const crossings = this.#lines.size > 0 ? this.#crossings(condition, scope) : undefined;
    if (!crossings) {
      const culprit = culpritOf(world, condition, scope);
      return culprit && { ...culprit, time: this.#from, continuous: false };
    }
    // As in VAL, a bound may be passed within half the tolerance of the end: times in a plan are rounded.
    const middle = (this.#from + this.until) / 2;
    const first = Math.min(this.#from + ACCURACY, middle);
    const last = Math.max(this.until - 5 * ACCURACY, middle);
    const marks = [first, ...crossings.filter((time) => time > first && time < last).sort((a, b) => a - b), last];
    let since = this.#from;
    for (const [index, mark] of marks.entries()) {
      for (const time of index === 0 ? [mark] : [(marks[index - 1] + mark) / 2, mark]) {
        if (time === mark && index > 0 && mark !== last) since = mark;
        this.moveTo(time);
        const culprit = culpritOf(world, condition, scope);
        if (!culprit) continue;
        this.moveTo(this.#from);
        const atOutset = index === 0 ? culpritOf(world, condition, scope) : undefined;
        if (atOutset?.fact === culprit.fact) return { ...atOutset, time: since, continuous: false };
        return { fact: culprit.fact, detail: '', time: since, continuous: true };
      }
    }
    if (!closed) return undefined;
    // What is left to find is a strict bound that is just touched.
    this.moveTo(this.until);
    world.slack = Number.POSITIVE_INFINITY;
    const culprit = culpritOf(world, condition, scope);
    world.slack = ACCURACY;
    return culprit && { ...culprit, time: this.until, continuous: true };
  }

  /** The times at which a comparison in the condition may change its truth; undefined if none depends on time. */
  #crossings(condition: Condition, scope: Scope): number[] | undefined {
    let crossings: number[] | undefined;
    visitLeaves(this.world, condition, scope, (leaf, inner) => {
      if (leaf.kind !== 'compare') return;
      const excess: Expression = { kind: '-', operands: [leaf.left, leaf.right] };
      const degree = this.#degree(excess, inner);
      if (degree === 0) return;
      if (degree > 1) throw notLinear(leaf);
      const [before, after] = [this.#from, this.until].map((time) => {
        this.moveTo(time);
        return this.world.value(excess, inner);
      });
      crossings ??= [];
      if (before !== after) crossings.push(this.#from + ((this.until - this.#from) * before) / (before - after));
    });
    return crossings;
  }

  /** The degree of the expression as a polynomial in time; infinite if it is none. */
  #degree(expression: Expression, scope: Scope): number {
    if (expression.kind === 'fluent') return this.#lines.get(textOf(expression, scope))?.slope ? 1 : 0;
    if (!('operands' in expression)) return 0;
    const degrees = expression.operands.map((operand) => this.#degree(operand, scope));
    if (expression.kind === '*') return degrees.reduce((a, b) => a + b, 0);
    if (expression.kind === '/') return degrees.reduce((a, b) => (b > 0 ? Number.POSITIVE_INFINITY : a));
    return degrees.reduce((a, b) => Math.max(a, b), 0);
  }
}

function notLinear({ position }: Located): InputError {
  const message = 'This is not linear in time, so the plan cannot be checked. Model the change with steady rates.';
  return InputError.at(position ?? { file: 'domain' }, 'not-linear', message);
}
