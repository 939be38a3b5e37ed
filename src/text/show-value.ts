import { toJson } from './to-json.js';

/** Any value, short enough for a message and on one line. Text is in quotes. */
export function showValue(value: unknown, longest = 80): string {
  if (value instanceof Promise) return 'a promise';
  const text = typeof value === 'string' || typeof value === 'object' ? toJson(value) : String(value);
  return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
}
