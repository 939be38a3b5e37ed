import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';
import { booleanType, convert, numberType } from '../../tree/ports/port-type.js';
import type { FieldLayout, MessageLayout } from './layout.js';

const LARGEST_FLOAT32 = 3.4028234663852886e38;
const NUMBER = numberType();

function integerRanges(): Map<string, readonly [bigint, bigint]> {
  const ranges = new Map<string, readonly [bigint, bigint]>([
    ['byte', [0n, 255n]],
    ['char', [0n, 255n]],
  ]);
  for (const bits of [8n, 16n, 32n, 64n]) {
    ranges.set(`int${bits}`, [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n]);
    ranges.set(`uint${bits}`, [0n, 2n ** bits - 1n]);
  }
  return ranges;
}

const INTEGER_RANGES = integerRanges();

function toInteger(value: unknown, { constants }: MessageLayout): bigint {
  if (typeof value === 'bigint') return value;
  if (Number.isInteger(value)) return BigInt(value as number);
  const text = typeof value === 'string' ? value.trim() : '';
  const digits = /^([+-]?\d{1,30})(?:\.0*)?$/.exec(String(constants.get(text) ?? text))?.[1];
  if (digits) return BigInt(digits);
  throw new TypeError(`${showValue(value)} is not a whole number.${didYouMean(text, constants.keys())}`);
}

function toText(value: unknown, longest = Infinity): string {
  if (typeof value === 'object' || typeof value === 'function') throw new TypeError(`${showValue(value)} is not text.`);
  const text = String(value);
  if (text.includes('\0')) throw new TypeError('ROS would cut the text at its NUL character.');
  if (longest < Infinity && Buffer.byteLength(text) > longest)
    throw new RangeError(`It is over ${longest} bytes long.`);
  return text;
}

/** A value as a field of this primitive type takes it. Text is converted, and may name a constant of the message. */
export function toPrimitive(value: unknown, { type, longest }: FieldLayout, owner: MessageLayout): unknown {
  if (type === 'bool') return convert(booleanType, value);
  if (type.endsWith('string')) return toText(value, longest);
  const range = INTEGER_RANGES.get(type);
  if (range) {
    const [least, greatest] = range;
    const integer = toInteger(value, owner);
    if (integer < least || integer > greatest) throw new RangeError(`${integer} is outside ${least} to ${greatest}.`);
    return type.endsWith('64') ? integer : Number(integer);
  }
  const number = typeof value === 'number' ? value : convert(NUMBER, value);
  if (type === 'float32' && Number.isFinite(number) && Math.abs(number) > LARGEST_FLOAT32) {
    throw new RangeError(`${number} is too large.`);
  }
  return number;
}

/** 64-bit integers arrive as numbers, text or bigints. They become numbers wherever that loses nothing. */
export function fromPrimitive(value: unknown, type: string): unknown {
  if (!type.endsWith('int64')) return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value as string);
}
