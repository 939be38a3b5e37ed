import { condition } from '../../tree/define/condition.js';
import { input } from '../../tree/ports/port.js';
import { earliestTrueDate } from '../clock-traits.js';
import { DAY_MS, parseTimeOfDay, sinceMidnight } from '../time-of-day.js';
import { TimeZone } from '../time-zone.js';
import { timeOfDayType, weekdaysType, zonePort } from './time-ports.js';

export const IsWithinHours = condition('IsWithinHours', {
  description: `True from \`from\` up to, but not at, \`to\`. The hours may go over midnight, and then belong to the day on
    which they begin. Equal times mean 24 hours. Fails with \`no-data\` while the clock has not been set.`,
  ports: {
    from: input(timeOfDayType, { description: 'Such as `22:00`.' }),
    to: input(timeOfDayType, { description: 'Such as `6:30`.' }),
    days: input(weekdaysType, { optional: true, description: 'Such as `mon-fri` or `sat;sun`. By default every day.' }),
    zone: zonePort,
  },
  test({ from, to, days, zone }, context) {
    const { clock } = context;
    if (clock.date() < earliestTrueDate(clock)) return context.fail('no-data', 'The clock has not been set.');
    const opens = parseTimeOfDay(from) ?? 0;
    const length = sinceMidnight((parseTimeOfDay(to) ?? 0) - opens) || DAY_MS;
    const sinceOpening = TimeZone.named(zone).wallAt(clock.date()) - opens;
    return sinceMidnight(sinceOpening) < length && (!days || days.includes(new Date(sinceOpening).getUTCDay()));
  },
});
