/** The raw values that poses are written with. */
import { parseNumber } from '../text/number.js';

export type Fields = Readonly<Record<string, unknown>>;

/** An object's fields, or a list of values. */
export function unpack(value: unknown): Fields | unknown[] {
  if (Array.isArray(value) || isFields(value)) return value;
  if (typeof value !== 'string') return [value];
  if (!isJson(value)) {
    const text = value.trim().replace(/;$/, '');
    return text === '' ? [] : text.split(';').map((field) => field.trim());
  }
  try {
    const parsed: unknown = JSON.parse(value.trim().replace(/^json:/, ''));
    return Array.isArray(parsed) || isFields(parsed) ? parsed : [parsed];
  } catch {
    throw new Error(`${quote(value)} is not valid JSON.`);
  }
}

export function numbersOf(values: readonly unknown[], form: string): number[] {
  const names = form.split(';');
  if (values.length === names.length) return values.map((value, i) => finite(value, names[i]));
  throw new Error(`${quote(values.map(show).join(';'))} is not ${names.length} numbers. Write ${form}.`);
}

export function finite(value: unknown, name: string): number {
  const number = typeof value === 'string' ? parseNumber(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  if (value === undefined) throw new Error(`${name} is missing.`);
  const advice = /^[+-]?\d+,\d+$/.test(show(value)) ? ' Write decimals with a point.' : '';
  throw new Error(`${name} must be a finite number, not ${quote(value)}.${advice}`);
}

/** Whether it is an object and no list. */
export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const isJson = (text: string): boolean => /^\s*(json:|\[|\{\s*")/.test(text);
export const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || (typeof value === 'string' && !isName(value));
/** Anything but text that is made of digits and signs only, and so was meant as numbers. */
export const isName = (value: unknown): value is string =>
  typeof value === 'string' &&
  parseNumber(value) === undefined &&
  !/^([-+.,\d\s]*|[-+.\d]+ ?(°|deg|rad)|[+-]?(nan|inf|infinity))$/i.test(value);
const show = (value: unknown): string => (typeof value === 'object' && value !== null ? '[…]' : String(value));

export function quote(value: unknown): string {
  const text = Array.isArray(value) ? `[${value.slice(0, 20).map(show).join(', ')}]` : show(value);
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}
