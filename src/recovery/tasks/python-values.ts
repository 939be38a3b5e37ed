/** What Python makes of the values in a task's conditions: None is null, a list or a tuple an array, a dict a map. */
import { parseNumber } from '../../text/number.js';
import { showValue } from '../../text/show-value.js';
import { isRecord } from '../json-port.js';

export function truthOf(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0;
  if (isRecord(value) && Object.getPrototypeOf(value) === Object.prototype) return Object.keys(value).length > 0;
  return Number.isNaN(value) || Boolean(value);
}

export function textOf(value: unknown): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'object' ? showValue(value, Infinity) : String(value);
}

const isNumeric = (value: unknown): boolean => ['number', 'boolean', 'bigint'].includes(typeof value);

export function numberOf(value: unknown): number {
  if (isNumeric(value)) return Number(value);
  throw new TypeError(`${showValue(value)} is not a number.`);
}

export function areEqual(a: unknown, b: unknown): boolean {
  if (isNumeric(a) && isNumeric(b)) return Number(a) === Number(b);
  if (!(a instanceof Object && b instanceof Object) || Array.isArray(a) !== Array.isArray(b)) return a === b;
  const [left, right] = [a, b] as Record<string, unknown>[];
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => areEqual(left[key], right[key]));
}

/** An item of a list or a text, from the end if the index is negative, or a field of a map. */
export function itemOf(whole: unknown, index: unknown): unknown {
  let item: unknown;
  if (isRecord(whole)) item = Object.hasOwn(whole, String(index)) ? whole[String(index)] : undefined;
  else if (!Array.isArray(whole) && typeof whole !== 'string')
    throw new TypeError(`${showValue(whole)} is not a list.`);
  else if (Number.isInteger(numberOf(index))) item = whole.at(Number(index));
  if (item === undefined) throw new RangeError(`${showValue(whole)} has no item ${showValue(index)}.`);
  return item;
}

function membersOf(whole: unknown): readonly unknown[] {
  if (Array.isArray(whole) || typeof whole === 'string') return [...whole];
  if (isRecord(whole)) return Object.keys(whole);
  throw new TypeError(`${showValue(whole)} is not a list, a map or text.`);
}

function isIn(part: unknown, whole: unknown): boolean {
  return typeof whole === 'string'
    ? whole.includes(string(part))
    : membersOf(whole).some((each) => areEqual(each, part));
}

function string(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new TypeError(`${showValue(value)} is not text.`);
}

function float(value: unknown): number {
  return numberOf(typeof value === 'string' ? (parseNumber(value) ?? value) : value);
}

function divisor(value: unknown): number {
  if (numberOf(value) === 0) throw new RangeError('It divides by zero.');
  return numberOf(value);
}

const areTexts = (a: unknown, b: unknown): boolean => typeof a === 'string' && typeof b === 'string';
const isLess = (a: unknown, b: unknown): boolean =>
  areTexts(a, b) ? string(a) < string(b) : numberOf(a) < numberOf(b);

type Operator = (a: unknown, b: unknown) => unknown;

export const COMPARISONS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['==', areEqual],
  ['!=', (a, b) => !areEqual(a, b)],
  ['<', isLess],
  ['>', (a, b) => isLess(b, a)],
  ['<=', (a, b) => isLess(a, b) || areEqual(a, b)],
  ['>=', (a, b) => isLess(b, a) || areEqual(a, b)],
  ['is', (a, b) => a === b],
  ['is not', (a, b) => a !== b],
  ['in', isIn],
  ['not in', (a, b) => !isIn(a, b)],
]);

export const SUMS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['+', (a, b) => (areTexts(a, b) ? `${a}${b}` : numberOf(a) + numberOf(b))],
  ['-', (a, b) => numberOf(a) - numberOf(b)],
]);

export const PRODUCTS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['*', (a, b) => numberOf(a) * numberOf(b)],
  ['/', (a, b) => numberOf(a) / divisor(b)],
  ['//', (a, b) => Math.floor(numberOf(a) / divisor(b))],
  ['%', (a, b) => numberOf(a) - numberOf(b) * Math.floor(numberOf(a) / divisor(b))],
]);

/** A method is a function of its text: `x.upper()` is `str.upper(x)`. Each takes as many values as it names. */
export const FUNCTIONS: ReadonlyMap<string, (...values: unknown[]) => unknown> = new Map<string, Operator>([
  ['len', (value) => membersOf(value).length],
  ['abs', (value) => Math.abs(numberOf(value))],
  ['bool', truthOf],
  ['float', float],
  ['int', (value) => Math.trunc(float(value))],
  ['str', textOf],
  ['str.upper', (text) => string(text).toUpperCase()],
  ['str.lower', (text) => string(text).toLowerCase()],
  ['str.strip', (text) => string(text).trim()],
  ['str.startswith', (text, start) => string(text).startsWith(string(start))],
  ['str.endswith', (text, end) => string(text).endsWith(string(end))],
]);
