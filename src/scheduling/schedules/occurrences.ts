import { Cron, CronPattern } from 'croner';
import { DAY_MS } from '../time-of-day.js';
import { TimeZone } from '../time-zone.js';
import type { ScheduleTrigger } from './schedule.js';
import { daily, type Occurrences, onceEach } from './wall-times.js';

/** A parsed pattern takes 80 kB, mostly for its 10,000 years. So only the last is kept, and no schedule holds one. */
let last: { readonly pattern: string; readonly cron: Cron } | undefined;

/** An `L` anywhere among the days of the month adds the last day, so `5L` is `5,L`. The library takes only the latter. */
function withLastDayApart(pattern: string): string {
  const fields = pattern.trim().split(/\s+/);
  const at = fields.length === 5 ? 2 : 3;
  const days = fields[at]?.split(',') ?? [];
  if (!days.some((day) => /L/i.test(day) && !/^LW?$/i.test(day))) return pattern;
  const others = days.map((day) => day.replace(/L/gi, '')).filter(Boolean);
  return fields.with(at, others.includes('*') ? '*' : [...others, 'L'].join()).join(' ');
}

/** Patterns are matched against wall times, so that daylight saving follows the same rules in every mode. */
export function cronOf(pattern: string): Cron {
  // The library would take text with a colon for a date.
  if (pattern.includes(':')) throw new Error('it holds a colon');
  if (last?.pattern !== pattern) {
    last = { pattern, cron: new Cron(withLastDayApart(pattern), { utcOffset: 0, sloppyRanges: true }) };
  }
  return last.cron;
}

/** The dates at which a trigger comes due. Undefined if it does not follow the calendar. */
export function occurrencesOf(when: ScheduleTrigger): Occurrences | undefined {
  if (when.mode === 'daily') return daily(when.at, when);
  if (when.mode === 'loop') return loop(daily(when.at, when), when.runs, Math.round(when.interval * 1000));
  if (when.mode !== 'cron') return undefined;
  const walls: Occurrences = (after) => cronOf(when.cron).nextRun(new Date(after))?.getTime() ?? Infinity;
  const everyHour = new CronPattern(withLastDayApart(when.cron), undefined, { sloppyRanges: true }).hour.every(Boolean);
  return everyHour ? wheneverShown(walls, TimeZone.named(when.zone)) : onceEach(walls, when);
}

/** The last occurrence up to `until`, given one that is not after it. */
export function latestOf(next: Occurrences, known: number, until: number): number {
  let [latest, tooLate] = [known, until];
  while (next(latest) <= until) {
    const middle = Math.floor((latest + tooLate) / 2);
    const found = next(middle);
    if (found <= until) latest = found;
    else tooLate = middle;
  }
  return latest;
}

/** What runs in every hour also runs in a repeated one, and has nothing to make up for after a skipped one. */
function wheneverShown(walls: Occurrences, zone: TimeZone): Occurrences {
  return (after) => {
    let from = Math.floor(after);
    for (;;) {
      const offset = zone.offsetAt(from + 1);
      const date = walls(from + offset) - offset;
      if (date === Infinity || zone.offsetAt(date) === offset) return date;
      from = zone.changeBetween(from + 1, date) - 1;
    }
  };
}

/** A day's runs are counted in elapsed time from its first, and end when the next day's begin. */
function loop(firsts: Occurrences, runs: number, intervalMs: number): Occurrences {
  return (after) => {
    const nextFirst = firsts(after);
    const earlier = firsts(after - DAY_MS);
    if (runs === 1 || earlier > after) return nextFirst;
    const first = latestOf(firsts, earlier, after);
    const done = Math.floor((after - first) / intervalMs) + 1;
    return done < runs ? Math.min(first + done * intervalMs, nextFirst) : nextFirst;
  };
}
