import { parseNumber } from './number.js';

const UNITS: readonly [RegExp, number][] = [
  [/^(ms|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];
const LONGEST_TEXT = 100;
export const LONGEST_SECONDS = 366 * 86_400;

/** Seconds, from `90`, `90s`, `1.5 min`, `1h 30m` or `1:30:00`. `1:30` could be hours or minutes, and is refused. */
export function parseDuration(text: string): number | undefined {
  const typed = text.trim().toLowerCase();
  if (typed === '' || typed.length > LONGEST_TEXT) return undefined;
  const plain = parseNumber(typed);
  if (plain !== undefined) return plain >= 0 ? plain : undefined;
  const clock = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(typed);
  if (clock) return +clock[1] * 3600 + +clock[2] * 60 + +clock[3];
  let seconds = 0;
  const rest = typed.replace(/(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)\s*/g, (_, amount: string, unit: string) => {
    seconds += +amount * (UNITS.find(([name]) => name.test(unit))?.[1] ?? Number.NaN);
    return '';
  });
  return rest === '' && !Number.isNaN(seconds) ? seconds : undefined;
}

/** Such as `1 h 5 min` or `2.5 s`. */
export function formatDuration(seconds: number): string {
  const ms = Math.round(seconds * 1000);
  const parts = {
    d: Math.floor(ms / 86_400_000),
    h: Math.floor(ms / 3_600_000) % 24,
    min: Math.floor(ms / 60_000) % 60,
    s: (ms % 60_000) / 1000,
  };
  const shown = Object.entries(parts).filter(([, amount]) => amount > 0);
  return shown.map(([unit, amount]) => `${amount} ${unit}`).join(' ') || '0 s';
}
