import { brief } from '../../rehearsal/report/brief.js';
import { plainValue } from '../../tree/numeric-text.js';
import type { Shown } from '../protocol.js';

const LONGEST_TEXT = 300;
const MOST_KEYS = 500;

/** A value in a few words, at a cost that does not grow with a path's length. */
export function shownValue(stored: unknown): string {
  const value = plainValue(stored);
  if (typeof value === 'number') return String(value);
  if (typeof value === 'string') return value.length > LONGEST_TEXT ? `${value.slice(0, LONGEST_TEXT)}…` : value;
  try {
    return ArrayBuffer.isView(value) ? `[${value.byteLength} bytes]` : brief(value);
  } catch {
    return '(cannot be shown)';
  }
}

export function shown(values: Readonly<Record<string, unknown>>): Shown {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.slice(0, MOST_KEYS).map(([key, value]) => [key, shownValue(value)]));
}
