import { percentFormat } from './format.js';
import { spend } from './meter.js';
import {
  checkLength,
  describe,
  ExpressionError,
  isList,
  isNumeric,
  itemsOf,
  MAX_LENGTH,
  sizeOf,
  textOf,
  type Value,
} from './value.js';

/** An int may have about 300 digits, as a float may. */
const LARGEST_INT = 2n ** 1024n;

const ON_INTS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '//': (a, b) => (a - (((a % b) + b) % b)) / b,
  '%': (a, b) => ((a % b) + b) % b,
  '**': (a, b) => (Number(a * a) ** Number(b / 4n) === Infinity ? LARGEST_INT : a ** b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

const ON_FLOATS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '//': (a, b) => Math.round((a - remainder(a, b)) / b),
  '%': remainder,
  '**': (a, b) => a ** b,
};

/** It has the sign of the divisor. */
function remainder(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
}

export function arithmetic(operator: string, a: Value, b: Value): Value {
  const result = isNumeric(a) && isNumeric(b) ? onNumbers(operator, a, b) : onSequences(operator, a, b);
  if (result === undefined) throw new ExpressionError(`"${operator}" cannot take ${describe(a)} and ${describe(b)}.`);
  spend(sizeOf(result));
  return result;
}

function onNumbers(operator: string, a: boolean | bigint | number, b: boolean | bigint | number): Value | undefined {
  if (['/', '//', '%'].includes(operator) && Number(b) === 0) throw new ExpressionError('It divides by zero.');
  const isWhole =
    typeof a !== 'number' && typeof b !== 'number' && operator !== '/' && !(operator === '**' && Number(b) < 0);
  if (!isWhole) return ON_FLOATS[operator]?.(Number(a), Number(b));
  const result = ON_INTS[operator](BigInt(a), BigInt(b));
  if (result >= LARGEST_INT || -result >= LARGEST_INT) throw new ExpressionError('The number is too large.');
  return typeof a === 'boolean' && typeof b === 'boolean' && '&|^'.includes(operator) ? Boolean(result) : result;
}

function onSequences(operator: string, a: Value, b: Value): Value | undefined {
  if (operator === '%' && typeof a === 'string') return percentFormat(a, b);
  if (operator === '*' && typeof a === 'bigint') return typeof b === 'bigint' ? undefined : onSequences('*', b, a);
  if (typeof a !== 'string' && !isList(a)) return undefined;
  if (operator === '*' && typeof b === 'bigint') {
    const times = a.length === 0 ? 0 : Math.max(0, Number(b));
    checkLength(a.length * times);
    return typeof a === 'string' ? a.repeat(times) : Array.from({ length: times }, () => a).flat();
  }
  if (operator !== '+' || !(typeof a === 'string' ? typeof b === 'string' : isList(b))) return undefined;
  const sum = typeof a === 'string' ? a + textOf(b) : [...a, ...itemsOf(b)];
  checkLength(sum.length);
  return sum;
}

export const COMPARISONS: Record<string, (a: Value, b: Value) => boolean> = {
  '==': (a, b) => isEqual(a, b),
  '!=': (a, b) => !isEqual(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  in: (a, b) => holds(b, a),
  'not in': (a, b) => !holds(b, a),
  is: (a, b) => a === b,
  'is not': (a, b) => a !== b,
};

export function isEqual(first: Value, second: Value): boolean {
  const open: [Value, Value | undefined][] = [[first, second]];
  for (const [a, b] of open) {
    spend(typeof a === 'string' ? 1 + sizeOf(a) : 1);
    if (a === b) continue;
    if (b === undefined) return false;
    if (isList(a) && isList(b) && a.length === b.length) for (const [i, item] of a.entries()) open.push([item, b[i]]);
    else if (a instanceof Map && b instanceof Map && a.size === b.size)
      for (const [key, item] of a) open.push([item, b.get(key)]);
    else if (!(isNumeric(a) && isNumeric(b) && Number(a) === Number(b))) return false;
    if (open.length > MAX_LENGTH) checkLength(open.length);
  }
  return true;
}

/** Below 0 if `a` comes first, and above if `b` does. */
export function order(a: Value, b: Value): number {
  spend(typeof a === 'string' ? 1 + sizeOf(a) : 1);
  if (isNumeric(a) && isNumeric(b)) return Number(a) === Number(b) ? 0 : Number(a) - Number(b);
  if (typeof a === 'string' && typeof b === 'string') return Number(a > b) - Number(a < b);
  if (!(isList(a) && isList(b))) throw new ExpressionError(`It cannot compare ${describe(a)} with ${describe(b)}.`);
  const differing = a.findIndex((item, i) => i < b.length && !isEqual(item, b[i]));
  return differing < 0 ? a.length - b.length : order(a[differing], b[differing]);
}

function holds(whole: Value, part: Value): boolean {
  return typeof whole === 'string' ? whole.includes(textOf(part)) : itemsOf(whole).some((item) => isEqual(item, part));
}
