// The names of Python that xacro offers.
import { spend } from './meter.js';
import { arithmetic, order } from './operators.js';
import {
  type Callable,
  checkLength,
  describe,
  ExpressionError,
  floatOf,
  isTrue,
  itemsOf,
  moduleOf,
  parseNumeral,
  repr,
  sizeOf,
  str,
  typeOf,
  type Value,
} from './value.js';

const NO_NAMES = new Map<string, Value>();

export function call(callee: Value, args: readonly Value[], named: ReadonlyMap<string, Value> = NO_NAMES): Value {
  if (typeof callee !== 'function') throw new ExpressionError(`It calls ${describe(callee)}, which is no function.`);
  for (const argument of args) spend(sizeOf(argument));
  const result = callee(args, named);
  spend(1 + sizeOf(result));
  return result;
}

function onFloats(compute: (...values: number[]) => number): Callable {
  return (args) => {
    const result = compute(...args.map((value) => floatOf(value)));
    if (!Number.isNaN(result)) return result;
    throw new ExpressionError(`The function has no value for (${args.map(repr).join(', ')}).`);
  };
}

function whole(value: number): bigint {
  if (Number.isFinite(value)) return BigInt(value);
  throw new ExpressionError(`${repr(value)} is no whole number.`);
}

function numberIn(value: Value): Value {
  return typeof value === 'string' ? (parseNumeral(value) ?? value) : value;
}

/** A half goes to the even side. */
function roundHalfEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

function sorted(items: Value, named: ReadonlyMap<string, Value>, sign = 1): Value[] {
  const key = named.get('key');
  const keyed = itemsOf(items).map((item) => ({ item, key: key ? call(key, [item]) : item }));
  return keyed.sort((a, b) => sign * order(a.key, b.key)).map(({ item }) => item);
}

function extreme(sign: number): Callable {
  return (args, named) => {
    const [best] = sorted(args.length === 1 ? args[0] : args, named, sign);
    if (best === undefined) throw new ExpressionError('An empty list has no least or greatest item.');
    return best;
  };
}

function zip(lists: readonly Value[]): (readonly Value[])[] {
  const columns = lists.map((list) => itemsOf(list));
  const length = columns.length === 0 ? 0 : Math.min(...columns.map((column) => column.length));
  return Array.from({ length }, (_, i) => Object.freeze(columns.map((column) => column[i])));
}

const SAME_IN_JAVASCRIPT =
  'sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh sqrt cbrt exp expm1 log2 log10 log1p pow hypot';

const MATH: Record<string, Value> = {
  ...Object.fromEntries(SAME_IN_JAVASCRIPT.split(' ').map((name) => [name, onFloats(Math[name as 'hypot'])])),
  pi: Math.PI,
  tau: 2 * Math.PI,
  e: Math.E,
  inf: Infinity,
  nan: Number.NaN,
  radians: onFloats((degrees) => degrees * (Math.PI / 180)),
  degrees: onFloats((radians) => radians * (180 / Math.PI)),
  fabs: onFloats(Math.abs),
  fmod: onFloats((a, b) => a % b),
  copysign: onFloats((size, sign) => (sign < 0 || Object.is(sign, -0) ? -Math.abs(size) : Math.abs(size))),
  log: onFloats((value, base = Math.E) => Math.log(value) / Math.log(base)),
  floor: ([value]) => whole(Math.floor(floatOf(value))),
  ceil: ([value]) => whole(Math.ceil(floatOf(value))),
  trunc: ([value]) => whole(Math.trunc(floatOf(value))),
  isnan: ([value]) => Number.isNaN(floatOf(value)),
  isinf: ([value]) => Math.abs(floatOf(value)) === Infinity,
  isfinite: ([value]) => Number.isFinite(floatOf(value)),
};

const PYTHON: Record<string, Callable> = {
  bool: ([value = false]) => isTrue(value),
  str: ([value = '']) => str(value),
  repr: ([value]) => repr(value),
  float: ([value = 0]) => floatOf(numberIn(value)),
  int: ([value = 0n]) => whole(Math.trunc(floatOf(numberIn(value)))),
  list: ([items = []]) => [...itemsOf(items)],
  tuple: ([items = []]) => Object.freeze([...itemsOf(items)]),
  dict: ([given = []], named) =>
    new Map([
      ...(given instanceof Map ? given : itemsOf(given).map((pair) => itemsOf(pair) as [Value, Value])),
      ...named,
    ]),
  len: ([items]) => BigInt(itemsOf(items).length),
  abs: ([value]) => (floatOf(value) < 0 ? arithmetic('-', 0n, value) : value),
  min: extreme(1),
  max: extreme(-1),
  sum: ([items, start = 0n]) => itemsOf(items).reduce((sum, item) => arithmetic('+', sum, item), start),
  all: ([items]) => itemsOf(items).every(isTrue),
  any: ([items]) => itemsOf(items).some(isTrue),
  sorted: ([items], named) => sorted(items, named, isTrue(named.get('reverse') ?? false) ? -1 : 1),
  reversed: ([items]) => itemsOf(items).toReversed(),
  zip,
  enumerate: ([items]) => itemsOf(items).map((item, i) => Object.freeze([BigInt(i), item])),
  map: ([callee, ...lists]) => zip(lists).map((args) => call(callee, args)),
  filter: ([test, items]) => itemsOf(items).filter((item) => isTrue(test === null ? item : call(test, [item]))),
  type: ([value]) => PYTHON[typeOf(value)] ?? null,
  isinstance: ([value, types]) => [types].flat().includes(PYTHON[typeOf(value)]),
  round([value, digits = null]) {
    if (digits === null) return whole(roundHalfEven(floatOf(value)));
    const scale = 10 ** floatOf(digits);
    // Only what is exactly half way in binary is a tie, which a product cannot tell.
    const isTie = Math.abs((floatOf(value) * 2 ** floatOf(digits)) % 1) === 0.5;
    if (isTie || scale < 1) return roundHalfEven(floatOf(value) * scale) / scale;
    return typeof value === 'number' ? Number(value.toFixed(Math.min(100, floatOf(digits)))) : value;
  },
  range(args) {
    const [start, end, step = 1] = (args.length === 1 ? [0n, ...args] : args).map((value) => floatOf(value));
    const length = Math.max(0, Math.ceil((end - start) / step));
    checkLength(length);
    return Array.from({ length }, (_, i) => whole(start + i * step));
  },
};

/** Each is there by itself, and in its module. */
export const BUILT_INS = moduleOf({ ...MATH, ...PYTHON, math: moduleOf(MATH), python: moduleOf(PYTHON) });
