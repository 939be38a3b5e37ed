import { action } from '../../tree/define/async-action.js';
import { input } from '../../tree/ports/port.js';
import { dateCheckMs, earliestTrueDate } from '../clock-traits.js';
import { daily } from '../schedules/wall-times.js';
import { TimeZone } from '../time-zone.js';
import { momentType, wallOfDate, zonePort } from './time-ports.js';

function dateOf(time: string, zone: string, now: number): number {
  const wall = wallOfDate(time);
  if (wall === undefined) return daily(time, { zone, gap: 'run', fold: 'first' })(now - 1);
  return TimeZone.named(zone).datesOf(wall)[0] ?? TimeZone.named(zone).jumpOver(wall);
}

export const WaitUntil = action('WaitUntil', {
  description: `Succeeds when the clock next shows a time of day, or when a date has come. It first waits for a clock that
    has not been set, and follows one that jumps. A pause or a restart keeps the moment that it chose.`,
  ports: { time: input(momentType, { description: 'Such as `07:30` or `2027-03-01 07:30`.' }), zone: zonePort },
  pure: true,
  state: (): { date?: number } => ({}),
  async run({ time, zone }, { clock, sleep, state, progress }) {
    while (clock.date() < earliestTrueDate(clock)) await sleep(dateCheckMs(clock));
    state.date ??= dateOf(time, zone, clock.date());
    // It also has the journal take the moment, which it otherwise would only when some other node ends.
    progress({ until: new Date(state.date).toISOString() });
    while (clock.date() < state.date) await sleep(Math.min(state.date - clock.date(), dateCheckMs(clock)));
  },
});
