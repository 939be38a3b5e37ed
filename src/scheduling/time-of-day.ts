export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;

const TIME = /^(\d{1,2})(?::(\d\d)(?::(\d\d(?:\.\d{1,3})?))?)?\s*(?:([ap])\.?m\.?)?$/i;

/** Milliseconds since midnight, from `7:05`, `07:05:30`, `07:05:30.250`, `7:05 pm` or `7 am`. */
export function parseTimeOfDay(text: string): number | undefined {
  const [, hours, minutes, seconds = 0, half] = TIME.exec(text.trim()) ?? [];
  if (!minutes && !half) return undefined;
  if (+(minutes ?? 0) > 59 || +seconds >= 60 || (half ? +hours < 1 || +hours > 12 : +hours > 23)) return undefined;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  return (hour * 60 + +(minutes ?? 0)) * MINUTE_MS + Math.round(+seconds * 1000);
}

/** `07:05`, with seconds and milliseconds only if there are any. */
export function formatTimeOfDay(ms: number): string {
  const text = new Date(ms).toISOString().slice(11, 23);
  return text.replace(/(:00)?\.000$/, '');
}

export function notATimeOfDay(text: string): string {
  return `"${text}" is not a time of day. Write hours and minutes, from 00:00 to 23:59.`;
}

export function sinceMidnight(wall: number): number {
  return ((wall % DAY_MS) + DAY_MS) % DAY_MS;
}
