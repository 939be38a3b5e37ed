import { DAY_MS, parseTimeOfDay, sinceMidnight } from '../time-of-day.js';
import { TimeZone } from '../time-zone.js';
import type { ZoneRules } from './schedule.js';

/** The first time after the given one, or Infinity. */
export type Occurrences = (after: number) => number;

export function daily(at: string, rules: ZoneRules): Occurrences {
  const time = parseTimeOfDay(at) ?? 0;
  return onceEach((after) => after - sinceMidnight(after - time) + DAY_MS, rules);
}

/** Gives each wall time one date at most. */
export function onceEach(walls: Occurrences, { zone: name, gap, fold }: ZoneRules): Occurrences {
  const zone = TimeZone.named(name);
  return (after) => {
    const from = Math.floor(after);
    let wall = walls(from + Math.min(zone.offsetAt(from), zone.offsetAt(from + DAY_MS)));
    for (let tries = 0; wall < Infinity && tries < DAY_MS / 1000; wall = walls(wall), tries++) {
      const date =
        zone.datesOf(wall).at(fold === 'first' ? 0 : -1) ?? (gap === 'run' ? zone.jumpOver(wall) : -Infinity);
      if (date > after) return date;
    }
    return Infinity;
  };
}
