import { input } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { formatTimeOfDay, notATimeOfDay, parseTimeOfDay } from '../time-of-day.js';
import { notAZone, TimeZone } from '../time-zone.js';

/** A type whose values are text, in the spelling that `parse` gives. */
function textType(name: string, parse: (text: string) => string): PortType<string> {
  return { name, parse, accept: () => undefined, format: (text) => text };
}

export const timeOfDayType = textType('time of day', (text) => {
  const time = parseTimeOfDay(text);
  if (time === undefined) throw new Error(notATimeOfDay(text));
  return formatTimeOfDay(time);
});

const DATE = /^(\d{4}-\d\d-\d\d)[T ](.+)$/;

/** The wall time of `2027-03-01 07:30`. Undefined for a bare time of day. */
export function wallOfDate(text: string): number | undefined {
  const [, day, time] = DATE.exec(text) ?? [];
  return day ? Date.parse(`${day}T00:00Z`) + (parseTimeOfDay(time) ?? 0) : undefined;
}

export const momentType = textType('time', (text) => {
  const [, day, time = text] = DATE.exec(text.trim()) ?? [];
  if (!day) return timeOfDayType.parse(time);
  const date = new Date(`${day}T00:00Z`);
  if (Number.isNaN(date.getTime()) || !date.toISOString().startsWith(day)) throw new Error(`There is no day ${day}.`);
  return `${day} ${timeOfDayType.parse(time)}`;
});

export const zoneType = textType('time zone', (text) => {
  if (!TimeZone.find(text.trim())) throw new Error(notAZone(text));
  return text.trim();
});

export const zonePort = input(zoneType, {
  default: 'UTC',
  description: 'Such as `Europe/Berlin`, `local` or `+05:30`.',
});

const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

function weekdayOf(text: string): number {
  const typed = text.trim().toLowerCase();
  const day = WEEKDAYS.findIndex((name) => typed.length >= 2 && name.startsWith(typed));
  if (day < 0) throw new Error(`"${text}" is not a day of the week. Write days like mon-fri or sat;sun.`);
  return day;
}

/** Days of the week from 0, which is Sunday. */
export const weekdaysType: PortType<readonly number[]> = {
  name: 'weekdays',
  parse: (text) =>
    text.split(/[;,]/).flatMap((range) => {
      const [first, last = first] = range.split(/-(.*)/s, 2).map(weekdayOf);
      return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, index) => (first + index) % 7);
    }),
  accept: (value) =>
    Array.isArray(value) && value.every((day) => typeof day === 'number' && day in WEEKDAYS) ? value : undefined,
  format: (days) => days.map((day) => WEEKDAYS[day].slice(0, 3)).join(';'),
};
