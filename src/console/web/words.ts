import { brief } from '../../rehearsal/report/brief.js';
import type { MissionSummary } from '../protocol.js';

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** Such as `4.2 s`, `3:07` or `1:03:07`. */
export function duration(ms: number): string {
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.floor(ms / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

/** Such as `2 d 3 h`, `3 h 07 min 12 s` or `12 s`. */
export function countdown(ms: number): string {
  const seconds = Math.max(Math.ceil(ms / 1000), 0);
  const [days, hours, minutes] = [
    Math.floor(seconds / 86_400),
    Math.floor(seconds / 3600) % 24,
    Math.floor(seconds / 60) % 60,
  ];
  if (days > 0) return `${days} d ${hours} h`;
  if (hours > 0) return `${hours} h ${twoDigits(minutes)} min ${twoDigits(seconds % 60)} s`;
  return minutes > 0 ? `${minutes} min ${twoDigits(seconds % 60)} s` : `${seconds} s`;
}

const DATE = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
});

const DAY_AND_TIME = new Intl.DateTimeFormat(undefined, {
  weekday: 'short',
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  hourCycle: 'h23',
  timeZoneName: 'short',
});

export const date = (ms: number): string => DATE.format(ms);

/** Such as `Mon, Jan 4, 07:30 GMT+1`, in the viewer's zone. */
export const dayAndTime = (ms: number): string => DAY_AND_TIME.format(ms);

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();

/** Progress changes all the time, so its numbers are rounded to keep the line calm. */
export function progressOf({ progress = {} }: MissionSummary['running'][number]): string {
  const shown = (value: unknown) => (typeof value === 'string' ? value : brief(value));
  return Object.entries(progress)
    .map(([name, value]) => `${name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)} ${shown(value)}`)
    .join(', ');
}
