import { expect, test } from 'vitest';
import { triggerOf, weeklyOf, whenInWords } from '../../src/console/web/schedules/when.js';

const cron = (pattern: string) => ({ mode: 'cron', cron: pattern, zone: 'UTC', gap: 'run', fold: 'first' }) as const;

test.for([
  ['30 7 * * MON-FRI', 'Mon to Fri at 07:30 UTC'],
  ['5 22 * * 0,6', 'Sat, Sun at 22:05 UTC'],
  ['15 0 6 * * 0-2', 'Mon, Tue, Sun at 06:00:15 UTC'],
  ['0 6 * * *', 'Daily at 06:00 UTC'],
])('%s is a time and weekdays, and comes back as the same', ([pattern, words]) => {
  expect(whenInWords(cron(pattern))).toBe(words);
  expect(whenInWords({ ...cron(''), ...triggerOf(weeklyOf(cron(pattern))) })).toBe(words);
});

test.for(['0 6 1 * MON', '0 6 * * 5L', '0 6 * * 1#2', '0 6 * * */2', '*/5 6 * * 1', '0 6 * 1 *'])(
  '%s is more than that, so the form leaves it a pattern',
  (pattern) => expect(weeklyOf(cron(pattern))).toBeUndefined(),
);
