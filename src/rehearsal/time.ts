import { formatDuration } from '../text/duration.js';

/** To the microsecond, so that `0.3` seconds and `300ms` are the same time. */
export function millisecondsOf(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e3;
}

/** Such as `1 min 5.2 s`, for messages. */
export function formatTime(ms: number): string {
  return formatDuration(ms / 1000);
}
