import { spend } from './meter.js';

/** A Python value. An int is a bigint and a float a number, since `1` and `1.0` give different names. A tuple is a frozen list. */
export type Value = null | boolean | bigint | number | string | readonly Value[] | Dict | Callable | Names;

export type Dict = Map<Value, Value>;

export type Callable = (args: readonly Value[], named: ReadonlyMap<string, Value>) => Value;

/** Where an expression's names are looked up. As a value it is a module, such as `math`. */
export interface Names {
  lookUp(name: string): Value | undefined;
}

/** An expression that Python would refuse too, or that is beyond what is supported. */
export class ExpressionError extends Error {
  override readonly name = 'ExpressionError';
}

/** The most characters of a text, or items of a list. */
export const MAX_LENGTH = 100_000;

export function checkLength(length: number | bigint): void {
  if (length > MAX_LENGTH)
    throw new ExpressionError(`A text or a list may have ${MAX_LENGTH} items, and this has more.`);
}

/** The steps that it takes to go through a value. */
export function sizeOf(value: Value): number {
  if (typeof value === 'string') return value.length / 16;
  if (value instanceof Map) return value.size;
  return isList(value) ? value.length : 0;
}

export function moduleOf(members: Readonly<Record<string, Value>>): Names {
  const byName = new Map(Object.entries(members));
  return { lookUp: (name) => byName.get(name) };
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isNumeric(value: Value): value is boolean | bigint | number {
  return typeof value === 'boolean' || typeof value === 'bigint' || typeof value === 'number';
}

export function typeOf(value: Value): string {
  if (value === null) return 'None';
  if (isList(value)) return Object.isFrozen(value) ? 'tuple' : 'list';
  if (value instanceof Map) return 'dict';
  const names: Record<string, string> = {
    boolean: 'bool',
    bigint: 'int',
    number: 'float',
    string: 'str',
    object: 'module',
  };
  return names[typeof value] ?? 'function';
}

export function isTrue(value: Value): boolean {
  if (isList(value)) return value.length > 0;
  return value instanceof Map ? value.size > 0 : Boolean(value) || Number.isNaN(value);
}

export function floatOf(value: Value | undefined = null): number {
  if (isNumeric(value)) return Number(value);
  throw new ExpressionError(`A number is needed, not ${describe(value)}.`);
}

export function textOf(value: Value | undefined = null): string {
  if (typeof value === 'string') return value;
  throw new ExpressionError(`A text is needed, not ${describe(value)}.`);
}

export function itemsOf(value: Value | undefined = null): readonly Value[] {
  if (isList(value)) return value;
  spend(typeof value === 'string' ? value.length : sizeOf(value));
  if (typeof value === 'string') return [...value];
  if (value instanceof Map) return [...value.keys()];
  throw new ExpressionError(`A list is needed, not ${describe(value)}.`);
}

export function describe(value: Value): string {
  return value === null ? 'None' : `the ${typeOf(value)} ${repr(value).slice(0, 60)}`;
}

/** The number that Python's `int` or else `float` reads in a text. */
export function parseNumeral(text: string): bigint | number | undefined {
  const trimmed = text.trim();
  if (/^[+-]?\d{1,1000}$/.test(trimmed)) return BigInt(trimmed.replace('+', ''));
  if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(trimmed)) return Number(trimmed);
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed)) return trimmed.startsWith('-') ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(trimmed) ? Number.NaN : undefined;
}

export function str(value: Value): string {
  return typeof value === 'string' ? value : repr(value);
}

export function repr(value: Value): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return floatText(value);
  if (typeof value === 'string') return value.includes("'") ? JSON.stringify(value) : `'${value}'`;
  if (value instanceof Map) return `{${joined([...value], ([key, item]) => `${repr(key)}: ${repr(item)}`)}}`;
  if (!isList(value)) return `<${typeOf(value)}>`;
  const items = joined(value, repr);
  return typeOf(value) === 'list' ? `[${items}]` : `(${items}${value.length === 1 ? ',' : ''})`;
}

/** Lists may share their items, so a small one can stand for a huge text. */
export function joined<T>(items: readonly T[], show: (item: T) => string, separator = ', '): string {
  let length = 0;
  const parts = items.map((item) => {
    const part = show(item);
    length += part.length + separator.length;
    checkLength(length);
    spend(1 + sizeOf(part));
    return part;
  });
  return parts.join(separator);
}

function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return Number.isInteger(value) ? `${Object.is(value, -0) ? '-' : ''}${value}.0` : String(value);
}
