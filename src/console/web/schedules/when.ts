import cronstrue from 'cronstrue';
import type { ScheduleTrigger } from '../../../scheduling/schedules/schedule.js';

/** In the order of the week. Cron counts from Sunday. */
export const DAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];

/** The seconds of each. */
export const UNITS = { days: 86_400, hours: 3600, minutes: 60, seconds: 1 };

/** A time of day on some days of the week. */
export interface Weekly {
  readonly at: string;
  readonly days: readonly string[];
}

/** In the largest unit that loses nothing. */
export function amountOf(seconds: number): { count: number; unit: string } {
  const [unit, size] = Object.entries(UNITS).find(([, each]) => seconds % each === 0) ?? ['seconds', 1];
  return { count: seconds / size, unit };
}

export function amountInWords(seconds: number): string {
  const { count, unit } = amountOf(seconds);
  return `${count} ${count === 1 ? unit.slice(0, -1) : unit}`;
}

function daysIn(field: string): string[] | undefined {
  const numberOf = (day: string) =>
    /^[0-7]$/.test(day) ? Number(day) : DAYS.findIndex((each) => each.toUpperCase() === day.toUpperCase()) + 1 || NaN;
  const ranges = field
    .replace(/^\*$/, '1-7')
    .split(',')
    .map((range) => range.split('-').map(numberOf));
  if (!ranges.every(([from, to = from, ...more]) => from <= to && more.length === 0)) return undefined;
  const has = (day: number) => ranges.some(([from, to = from]) => from <= day && day <= to);
  return DAYS.filter((_, index) => has(index + 1) || has((index + 1) % 7));
}

/** The trigger as a time and weekdays, if it is no more than that. */
export function weeklyOf(when: ScheduleTrigger): Weekly | undefined {
  if (when.mode === 'daily') return { at: when.at, days: DAYS };
  if (when.mode !== 'cron') return undefined;
  const [, second, minute, hour, field] = /^(?:(\d+) +)?(\d+) +(\d+) +\* +\* +(\S+)$/.exec(when.cron.trim()) ?? [];
  const days = field && daysIn(field);
  const parts = Number(second) ? [hour, minute, second] : [hour, minute];
  return days ? { at: parts.map((part) => part.padStart(2, '0')).join(':'), days } : undefined;
}

export function triggerOf({ at, days }: Weekly): { mode: 'daily'; at: string } | { mode: 'cron'; cron: string } {
  if (days.length === DAYS.length) return { mode: 'daily', at };
  const [hour, minute, second] = at.split(':').map(Number);
  return { mode: 'cron', cron: `${second ? `${second} ` : ''}${minute} ${hour} * * ${days.join(',').toUpperCase()}` };
}

export function cronInWords(pattern: string): string | undefined {
  try {
    return cronstrue.toString(pattern, { use24HourTimeFormat: true, logicalAndDayFields: false });
  } catch {
    return undefined;
  }
}

function daysInWords(days: readonly string[]): string {
  if (days.length === DAYS.length) return 'Daily';
  const isUnbroken = days.length > 2 && DAYS.join().includes(days.join());
  return isUnbroken ? `${days[0]} to ${days.at(-1)}` : days.join(', ');
}

export function whenInWords(when: ScheduleTrigger): string {
  const weekly = weeklyOf(when);
  switch (when.mode) {
    case 'daily':
      return `Daily at ${when.at} ${when.zone}`;
    case 'loop':
      return `${when.runs} runs from ${when.at} ${when.zone}, every ${amountInWords(when.interval)}`;
    case 'cron':
      if (weekly) return `${daysInWords(weekly.days)} at ${weekly.at} ${when.zone}`;
      return `${cronInWords(when.cron) ?? when.cron} (${when.zone})`;
    case 'transient':
      return `Once, after ${amountInWords(when.delay)}`;
    case 'event':
      return `On the event ${when.event}`;
    case 'topic':
      return `On the topic ${when.topic}`;
  }
}
