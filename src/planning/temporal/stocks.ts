import { linearize } from './linear.js';
import { shiftsOf } from './numeric-effects.js';
import type { Relaxation } from './relaxation.js';
import type { Variable } from './task.js';

/** A fluent that actions use up and that must not fall below a floor, such as fuel. A relaxation never runs out of it. */
export interface Stock {
  readonly variable: Variable;
  readonly floor: number;
  /** The most that one action takes. */
  readonly portion: number;
  /** The operators that may raise it, with the most that each adds. */
  readonly sources: readonly { readonly operator: number; readonly amount: number }[];
}

export function stocksOf({ task, operators }: Relaxation): Stock[] {
  const stocks = new Map<Variable, Stock & { sources: Stock['sources'][number][] }>();
  for (const action of task.actions) {
    const { start, invariant, end } = action;
    for (const { variable, most } of shiftsOf(action, end ? [start, end] : [start])) {
      if (most >= 0) continue;
      for (const bound of [...start.condition.bounds, ...invariant.bounds]) {
        const linear = linearize(bound.excess);
        const weight = linear?.weights.get(variable) ?? 0;
        if (linear?.weights.size !== 1 || weight <= 0) continue;
        const floor = -linear.constant / weight + (invariant.bounds.includes(bound) ? 0 : most);
        const known = stocks.get(variable);
        stocks.set(variable, {
          variable,
          floor: Math.min(floor, known?.floor ?? floor),
          portion: Math.max(-most, known?.portion ?? 0),
          sources: [],
        });
      }
    }
  }
  operators.forEach(({ shifts }, operator) => {
    for (const { variable, most, assigns } of shifts) {
      const stock = stocks.get(variable);
      const amount = stock && assigns !== undefined ? assigns - stock.floor : most;
      if (amount > 0) stock?.sources.push({ operator, amount });
    }
  });
  return [...stocks.values()];
}
