import fc from 'fast-check';
import { expect, test } from 'vitest';
import { occurrencesOf } from '../../src/scheduling/schedules/occurrences.js';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const nextOf = (cron, zone = 'UTC') => occurrencesOf({ mode: 'cron', cron, zone, gap: 'run', fold: 'first' });

test.each([
  ['15 5 1,16,30 * *', '2027-02-17T00:00Z', '2027-03-01T05:15Z'],
  ['30 6 ? * SAT', '2027-05-03T12:00Z', '2027-05-08T06:30Z'],
  ['30 6 9 * ?', '2027-05-03T12:00Z', '2027-05-09T06:30Z'],
  ['0 0 29 2 *', '2096-03-01T00:00Z', '2104-02-29T00:00Z'],
  ['0 0 * * SUN-SUN', '2027-05-03T00:00Z', '2027-05-09T00:00Z'],
  ['0 0 LW * *', '2027-07-01T00:00Z', '2027-07-30T00:00Z'],
])('"%s" after %s is next due at %s', (cron, now, due) => {
  expect(nextOf(cron)(Date.parse(now))).toBe(Date.parse(due));
});

/** A field is drawn as its text together with what that means, so the oracle parses nothing. */
function field(low, high, names = [], ...extras) {
  const number = fc.integer({ min: low, max: high });
  const item = fc
    .tuple(number, number, fc.integer({ min: 1, max: 6 }), fc.nat(3), fc.boolean())
    .map(([a, b, step, form, isNamed]) => {
      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      const show = (value) => (isNamed && names[value - low]) || value;
      return [
        { text: `${show(a)}`, has: (value) => value === a },
        { text: `${show(from)}-${show(to)}`, has: (value) => value >= from && value <= to },
        { text: `${from}-${to}/${step}`, has: (value) => value >= from && value <= to && (value - from) % step === 0 },
        { text: `*/${step + 1}`, has: (value) => (value - low) % (step + 1) === 0 },
      ][form];
    });
  const list = fc.array(fc.oneof(item, item, ...extras), { minLength: 1, maxLength: 3 }).map((items) => ({
    text: items.map(({ text }) => text).join(),
    has: (value, date) => items.some(({ has }) => has(value, date)),
  }));
  return fc.oneof(
    fc.constantFrom('*', '?').map((text) => ({ text, isAny: true, has: () => true })),
    list,
  );
}

const monthAfter = (date, days) => new Date(+date + days * DAY).getUTCMonth() !== date.getUTCMonth();
const lastDay = fc.constant({ text: 'L', has: (_, date) => monthAfter(date, 1) });
const nthWeekday = fc.tuple(fc.nat(6), fc.constantFrom(1, 2, 3, 4, 5, 'L')).map(([weekday, nth]) => ({
  text: `${weekday}#${nth}`,
  has: (value, date) =>
    value === weekday && (nth === 'L' ? monthAfter(date, 7) : Math.ceil(date.getUTCDate() / 7) === nth),
}));
const fields = fc.tuple(
  field(0, 59),
  field(0, 23),
  field(1, 31, [], lastDay),
  field(1, 12, 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ')),
  field(0, 6, 'SUN MON TUE WED THU FRI SAT'.split(' '), nthWeekday),
);

const formats = new Map();
function wallAt(date, timeZone) {
  const options = { timeZone, dateStyle: 'short', timeStyle: 'short' } as const;
  if (!formats.has(timeZone)) formats.set(timeZone, new Intl.DateTimeFormat('sv-SE', options));
  return Date.parse(`${formats.get(timeZone).format(date).replace(' ', 'T')}Z`);
}

/** Walks the calendar day by day, and a day that matches minute by minute. */
function oracle([minute, hour, day, month, weekday], zone, after) {
  const everyHour = Array.from({ length: 24 }, (_, h) => h).every((h) => hour.has(h));
  const first = Math.floor(after / DAY) - 1;
  let best = Infinity;
  for (let midnight = first * DAY; midnight < Math.min(best + DAY, (first + 3000) * DAY); midnight += DAY) {
    const date = new Date(midnight);
    const [byDay, byWeekday] = [day.has(date.getUTCDate(), date), weekday.has(date.getUTCDay(), date)];
    const dayMatches = day.isAny || weekday.isAny ? byDay && byWeekday : byDay || byWeekday;
    if (!dayMatches || !month.has(date.getUTCMonth() + 1)) continue;
    const [early, late] = [midnight - DAY, midnight + 2 * DAY].map((at) => wallAt(at, zone) - at);
    for (let wall = midnight; wall < midnight + DAY && wall - Math.max(early, late) < best; wall += MINUTE) {
      if (!hour.has(Math.floor((wall % DAY) / HOUR)) || !minute.has((wall % HOUR) / MINUTE)) continue;
      if (wall - Math.min(early, late) <= after) continue;
      let dates = [wall - early, wall - late].filter((at) => early === late || wallAt(at, zone) === wall);
      if (!everyHour && dates.length === 0) {
        dates = [wall - late];
        while (wallAt(dates[0], zone) < wall) dates[0] += MINUTE;
      }
      best = Math.min(best, ...dates.slice(0, everyHour ? 2 : 1).filter((at) => at > after));
    }
  }
  return best;
}

const ZONES = 'UTC Europe/Berlin America/New_York America/Santiago Australia/Lord_Howe Asia/Kathmandu'.split(' ');
/** The ends of February, with and without a leap day, and the days on which those zones change their clocks. */
const EDGES = '2027-02-27 2028-02-27 2100-02-27 2027-03-14 2027-03-28 2027-04-04 2027-09-05 2027-10-03 2027-10-31';
const moments = fc.oneof(
  fc.integer({ min: Date.parse('2024-01-01'), max: Date.parse('2036-01-01') }),
  fc
    .tuple(fc.constantFrom(...EDGES.split(' '), '2027-11-07'), fc.integer({ min: -12 * 60, max: 8 * 60 }))
    .map(([date, minutes]) => Date.parse(date) + minutes * MINUTE),
);

test('cron agrees with a walk through the calendar', () => {
  const property = fc.property(fields, fc.constantFrom(...ZONES), moments, (parts, zone, start) => {
    const pattern = parts.map(({ text }) => text).join(' ');
    for (let after = start, runs = 0; runs < 3; runs++) {
      const due = oracle(parts, zone, after);
      if (due === Infinity) return;
      expect(nextOf(pattern, zone)(after), `"${pattern}" in ${zone} after ${new Date(after).toJSON()}`).toBe(due);
      after = due;
    }
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) });
});
