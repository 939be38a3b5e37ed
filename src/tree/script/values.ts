import { parseBoolean } from '../../text/boolean.js';
import { parseNumber } from '../../text/number.js';
import { showValue } from '../../text/show-value.js';
import type { Enums } from '../blackboard.js';
import { NumericText, plainValue } from '../numeric-text.js';

/** Numbers this close are equal, as in BehaviorTree.CPP: the epsilon of a 32-bit float. */
export const EPSILON = 2 ** -23;

/** The number that a value stands for, if it stands for one. */
export function asNumber(value: unknown, enums: Enums): number | undefined {
  if (typeof value === 'number') return value;
  if (typeof value === 'boolean' || typeof value === 'bigint') return Number(value);
  if (value instanceof NumericText) return value.number;
  if (typeof value !== 'string') return undefined;
  const truth = parseBoolean(value);
  return truth === undefined ? (enums.get(value) ?? parseNumber(value)) : Number(truth);
}

export function toNumber(value: unknown, enums: Enums): number {
  const number = typeof value === 'number' ? value : asNumber(value, enums);
  if (number === undefined) throw new TypeError(`${showValue(value)} is not a number.`);
  return number;
}

export function toTruth(value: unknown, enums: Enums): boolean {
  if (typeof value === 'boolean') return value;
  const number = asNumber(value, enums);
  if (number === undefined || Number.isNaN(number)) throw new TypeError(`${showValue(value)} is not true or false.`);
  return number !== 0;
}

export function toText(value: unknown): string {
  const plain = plainValue(value);
  if (typeof plain === 'object') throw new TypeError(`${showValue(plain)} is not text.`);
  return String(plain);
}

/** Whether two operands are both to be taken as text: each is text, and not both are numbers of no declared type. */
export function areTexts(a: unknown, b: unknown): boolean {
  return typeof a === 'string' ? typeof plainValue(b) === 'string' : typeof b === 'string' && a instanceof NumericText;
}
