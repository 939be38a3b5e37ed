import { type Constraint, solve } from 'yalps';
import { addScaled, asLinear, type Value, valueAt } from './linear.js';
import type { Row } from './valuation.js';

/** The least value of an objective, and where it is reached. */
export interface Optimum {
  /** Minus infinity if there is no least. */
  readonly value: number;
  readonly unknowns: readonly number[];
}

const OBJECTIVE = -1;

export interface Rounding {
  readonly round: (unknowns: readonly number[]) => number[];
  /** The most that `round` moves an unknown. */
  readonly grain: number;
  /** How far a row may miss afterwards. */
  readonly slack: number;
}

/** Minimizes over this many unknowns, none below zero, so that every row is at least zero. Undefined if none do. */
export function minimize(objective: Value, rows: readonly Row[], count: number): Optimum | undefined {
  const columns = new Map<number, [number, number][]>();
  const constraints = new Map<number, Constraint>();
  const enter = (row: number, weights: Row['weights']) => {
    for (const [index, weight] of weights) {
      const column = columns.get(index);
      if (column) column.push([row, weight]);
      else columns.set(index, [[row, weight]]);
    }
  };
  enter(OBJECTIVE, asLinear(objective).weights);
  rows.forEach(({ constant, weights }, row) => {
    constraints.set(row, { min: -constant });
    enter(row, weights);
  });
  const model = { direction: 'minimize', objective: OBJECTIVE, constraints, variables: columns } as const;
  const { status, variables } = solve(model, { precision: 1e-9 });
  const unknowns = new Array<number>(count).fill(0);
  if (status === 'unbounded') return { value: Number.NEGATIVE_INFINITY, unknowns };
  if (status !== 'optimal') return undefined;
  for (const [index, value] of variables) unknowns[index] = value;
  return { value: valueAt(objective, unknowns), unknowns };
}

/**
 * Like `minimize`, but the solution has passed through `round`, which must keep the `exact` rows true.
 * Another row that it breaks is tightened, by up to all that rounding can take, and the program is solved again.
 */
export function minimizeRounded(
  objective: Value,
  exact: readonly Row[],
  rows: readonly Row[],
  count: number,
  { round, grain, slack }: Rounding,
): number[] | undefined {
  const tightened = [...rows];
  const shares = rows.map(() => 0);
  for (;;) {
    const optimum = minimize(objective, [...exact, ...tightened], count);
    if (!optimum || optimum.value === Number.NEGATIVE_INFINITY) return undefined;
    const rounded = round(optimum.unknowns);
    const broken = rows.flatMap((row, index) => (valueAt(row, rounded) < -slack ? [index] : []));
    if (broken.length === 0) return rounded;
    for (const index of broken) {
      if (shares[index] >= 1) return undefined;
      shares[index] = Math.max(1 / 8, 2 * shares[index]);
      const reach = [...rows[index].weights.values()].reduce((sum, weight) => sum + Math.abs(weight) * grain, 0);
      tightened[index] = asLinear(addScaled(rows[index], -shares[index], reach));
    }
  }
}
