import { didYouMean } from '../text/suggest.js';
import { DAY_MS, MINUTE_MS } from './time-of-day.js';

const FIXED = /^(?:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$/i;
const MOST_CACHED = 2000;

const zones = new Map<string, TimeZone>();

/**
 * Converts between dates and wall times. A date is milliseconds since the Unix epoch. A wall time is what a clock on
 * the wall shows, counted in the same way, as if it were UTC.
 */
export class TimeZone {
  private readonly offsetsOfDays = new Map<number, number>();

  private constructor(private readonly lookUpOffset: (date: number) => number) {}

  /** An IANA name, `UTC`, `local`, or a fixed offset such as `+05:30`. Undefined if there is no such zone. */
  static find(name: string): TimeZone | undefined {
    if (!zones.has(name)) {
      const lookUp = offsetFunction(name);
      if (zones.size >= MOST_CACHED) zones.clear();
      if (lookUp) zones.set(name, new TimeZone(lookUp));
    }
    return zones.get(name);
  }

  /** @throws RangeError if there is no such zone. */
  static named(name: string): TimeZone {
    const zone = TimeZone.find(name);
    if (!zone) throw new RangeError(notAZone(name));
    return zone;
  }

  offsetAt(date: number): number {
    const day = Math.floor(date / DAY_MS);
    const offset = this.offsetOfDay(day);
    return offset === this.offsetOfDay(day + 1) ? offset : this.lookUpOffset(date);
  }

  wallAt(date: number): number {
    return date + this.offsetAt(date);
  }

  /** The dates at which the wall shows this: none if the clocks skip it, two if they go back over it. */
  datesOf(wall: number): number[] {
    const offsets = new Set([this.offsetAt(wall - DAY_MS), this.offsetAt(wall + DAY_MS)]);
    return [...offsets].map((offset) => wall - offset).filter((date) => this.wallAt(date) === wall);
  }

  /** The first date after `from` with another offset. The offset at `to` must be another. */
  changeBetween(from: number, to: number): number {
    const offset = this.offsetAt(from);
    let [before, after] = [Math.floor(from / 1000), Math.ceil(to / 1000)];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (this.offsetAt(middle * 1000) === offset) before = middle;
      else after = middle;
    }
    return after * 1000;
  }

  /** The date at which the clocks jump over a wall time that they skip. */
  jumpOver(wall: number): number {
    return this.changeBetween(wall - this.offsetAt(wall + DAY_MS), wall - this.offsetAt(wall - DAY_MS));
  }

  private offsetOfDay(day: number): number {
    const offset = this.offsetsOfDays.get(day) ?? this.lookUpOffset(day * DAY_MS);
    if (this.offsetsOfDays.size >= MOST_CACHED) this.offsetsOfDays.clear();
    this.offsetsOfDays.set(day, offset);
    return offset;
  }
}

export function notAZone(name: string): string {
  const all = Intl.supportedValuesOf('timeZone');
  const city = all.find((zone) => zone.toLowerCase().endsWith(`/${name.toLowerCase().replaceAll(' ', '_')}`));
  const advice = 'Give a name such as Europe/Berlin, or UTC, local or +05:30.';
  return `There is no time zone "${name}".${city ? ` Did you mean "${city}"?` : didYouMean(name, all, advice)}`;
}

function offsetFunction(name: string): ((date: number) => number) | undefined {
  if (/^(UTC|Z)$/i.test(name)) return () => 0;
  const [, sign, hours, minutes = 0] = FIXED.exec(name) ?? [];
  if (sign) return () => (sign === '-' ? -1 : 1) * (+hours * 60 + +minutes) * MINUTE_MS;
  // Abbreviations are ambiguous: Intl takes BST for Bangladesh.
  if (/^[a-z]{2}[sd]?t$/i.test(name) && !/^(GMT|CET|EET|WET)$/i.test(name)) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: name === 'local' ? undefined : name,
      timeZoneName: 'longOffset',
    });
  } catch {
    return undefined;
  }
  return (date) => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+\u2212-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(date)) ?? [];
    return (sign === '+' || !sign ? 1000 : -1000) * ((+hours * 60 + +minutes) * 60 + +seconds);
  };
}
