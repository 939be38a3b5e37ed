// What can be told of an action's numbers before any state is known. Only the heuristic relies on it.
import { tickRange } from './duration.js';
import { mentionsDuration, operation, substitute } from './formula.js';
import { type Action, type Bound, type Quantity, type Snap, TICKS_PER_UNIT, TRUE, type Variable } from './task.js';

/** How a move may change one fluent. */
export interface Shift {
  readonly variable: Variable;
  /** What it adds is between these. Both are infinite if that depends on the state, or if it assigns. */
  readonly least: number;
  readonly most: number;
  /** What it assigns, if that is a number. */
  readonly assigns?: number;
}

/** The least and the most that an action can last, by those of its limits that are numbers. */
export function durationRange({ start, end }: Action): readonly [number, number] {
  if (!end) return [0, 0];
  const { least, most } = tickRange([...start.limits, ...end.limits], (value) =>
    typeof value === 'number' ? value : undefined,
  );
  return [least / TICKS_PER_UNIT, Math.max(most, 1) / TICKS_PER_UNIT];
}

/** The net change to each fluent by these snaps of an action and, if its start is among them, by its flows. */
export function shiftsOf(action: Action, snaps: readonly Snap[]): Shift[] {
  const shifts = new Map<Variable, Shift>();
  const [shortest, longest] = durationRange(action);
  const add = (variable: Variable, ends: readonly number[], certain: boolean) => {
    const { least = 0, most = 0 } = shifts.get(variable) ?? {};
    const possible = certain ? ends : [0, ...ends];
    shifts.set(variable, { variable, least: least + Math.min(...possible), most: most + Math.max(...possible) });
  };
  const amounts = (value: Quantity): number[] => {
    if (typeof value === 'number') return [value];
    const fixed = shortest === longest && substitute(value, (leaf) => (leaf.kind === 'duration' ? shortest : leaf));
    return typeof fixed === 'number' ? [fixed] : [-Infinity, Infinity];
  };
  for (const { condition, updates } of snaps.flatMap(({ outcomes }) => outcomes)) {
    for (const { variable, additive, value } of updates) {
      const isOnly = !shifts.has(variable);
      if (additive) add(variable, amounts(value), condition === TRUE);
      else
        shifts.set(variable, {
          variable,
          least: -Infinity,
          most: Infinity,
          assigns: isOnly && typeof value === 'number' ? value : undefined,
        });
    }
  }
  for (const { condition, variable, rate } of snaps.includes(action.start) ? action.flows : []) {
    if (rate === 0) continue;
    // Other moves may see a fluent after a start has changed it and before the flow has changed it back.
    const passes = snaps.length === 1 && shifts.has(variable);
    add(
      variable,
      typeof rate === 'number' ? [rate * shortest, rate * longest] : [-Infinity, Infinity],
      condition === TRUE && !passes,
    );
  }
  return [...shifts.values()];
}

/**
 * What must hold before an action starts for a bound to hold just after that or, with `toEnd`, just before it ends,
 * if nothing else happens meanwhile. Undefined if that cannot be told.
 */
export function regress({ excess, margin }: Bound, action: Action, toEnd: boolean): Bound | undefined {
  const [shortest, longest] = durationRange(action);
  const duration: Quantity = shortest === longest ? shortest : { kind: 'duration' };
  let known = true;
  const before = substitute(excess, (leaf) => {
    if (leaf.kind !== 'fluent') return leaf;
    let value: Quantity = leaf;
    for (const { condition, updates } of action.start.outcomes) {
      for (const update of updates.filter(({ variable }) => variable === leaf.variable)) {
        known &&= condition === TRUE;
        value = update.additive ? operation('+', value, update.value) : update.value;
      }
    }
    for (const { condition, variable, rate } of toEnd ? action.flows : []) {
      if (variable !== leaf.variable) continue;
      known &&= condition === TRUE && typeof rate === 'number';
      value = operation('+', value, operation('*', rate, { kind: 'duration' }));
    }
    return value;
  });
  const timed = substitute(before, (leaf) => (leaf.kind === 'duration' ? duration : leaf));
  return known && !mentionsDuration(timed) ? { excess: timed, margin: Math.min(margin, 0) } : undefined;
}
