import { calculate } from './formula.js';
import type { Operator, Quantity } from './task.js';

/** A constant plus a weighted sum of unknowns. It has at least one weight, unless it comes from `asLinear`. */
export interface Linear {
  readonly constant: number;
  readonly weights: ReadonlyMap<number, number>;
}

/** A number, or one that depends on unknowns. */
export type Value = number | Linear;

/** In `linearize`, the unknowns that are not fluents. */
export const DURATION = -1;
export const TOTAL_TIME = -2;

const NO_WEIGHTS: Linear['weights'] = new Map();
/** Relative to its terms, a sum this small is what is left when they cancel out. */
const CANCELLED = 1e-12;

export function unknown(index: number): Linear {
  return { constant: 0, weights: new Map([[index, 1]]) };
}

export function asLinear(value: Value): Linear {
  return typeof value === 'number' ? { constant: value, weights: NO_WEIGHTS } : value;
}

/** `left + factor * right`. */
export function addScaled(left: Value, factor: number, right: Value): Value {
  if (typeof left === 'number' && typeof right === 'number') return left + factor * right;
  if (factor === 0) return left;
  const [a, b] = [asLinear(left), asLinear(right)];
  const constant = a.constant + factor * b.constant;
  if (Number.isNaN(constant)) return constant;
  if (b.weights.size === 0) return { constant, weights: a.weights };
  const weights = new Map(a.weights);
  for (const [index, weight] of b.weights) {
    const sum = (weights.get(index) ?? 0) + factor * weight;
    if (Math.abs(sum) > CANCELLED * Math.abs(factor * weight)) weights.set(index, sum);
    else weights.delete(index);
  }
  return weights.size === 0 ? constant : { constant, weights };
}

/** Undefined if the result is not linear. */
export function combine(operator: Operator, left: Value, right: Value): Value | undefined {
  if (typeof left === 'number' && typeof right === 'number') return calculate(operator, left, right);
  if (operator === '+' || operator === '-') return addScaled(left, operator === '+' ? 1 : -1, right);
  if (typeof right === 'number') return addScaled(0, calculate(operator, 1, right), left);
  return operator === '*' && typeof left === 'number' ? addScaled(0, left, right) : undefined;
}

export function valueAt(value: Value, unknowns: ArrayLike<number>): number {
  if (typeof value === 'number') return value;
  let sum = value.constant;
  for (const [index, weight] of value.weights) sum += weight * unknowns[index];
  return sum;
}

/** A quantity as a weighted sum of its fluents, `DURATION` and `TOTAL_TIME`; undefined if it is none. */
export function linearize(quantity: Quantity): Linear | undefined {
  const convert = (part: Quantity): Value | undefined => {
    if (typeof part === 'number') return part;
    if (part.kind === 'fluent') return unknown(part.variable);
    if (!('left' in part)) return unknown(part.kind === 'duration' ? DURATION : TOTAL_TIME);
    const [left, right] = [convert(part.left), convert(part.right)];
    return left === undefined || right === undefined ? undefined : combine(part.kind, left, right);
  };
  const value = convert(quantity);
  return value === undefined ? undefined : asLinear(value);
}
