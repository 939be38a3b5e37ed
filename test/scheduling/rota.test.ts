import { checkRota, parseRota, RotaFollower } from 'missiontree/scheduling';
import { expect, test } from 'vitest';
import { VirtualClock } from '../../src/tree/virtual-clock.js';
import { DAY, HOUR, stamp } from './scheduler-rig.js';

const text = `fleet:
  "02:30": { r1: dock, r2: bay }
  "07:05": { r1: bay2 }
  "22:00": { r2: dock }
parking: [bay, bay2]`;
const shown = (assignments) =>
  assignments.map(({ robot, waypoint, mode }) => `${robot} ${mode} ${waypoint}`).join(', ');
const check = (rota) => checkRota(parseRota(rota)).map(({ line, code, message }) => `${line} ${code}: ${message}`);

async function changes(date, ms, options = {}) {
  const clock = new VirtualClock({ startAt: Date.parse(date) });
  const log = [];
  const stop = new RotaFollower(parseRota(text), { clock, ...options }).watch((all) =>
    log.push(`${stamp(clock.date()).slice(11, 16)} ${shown(all)}`),
  );
  await clock.sleep(ms);
  stop();
  expect(clock.pendingTimers).toBe(0);
  return log;
}

test('simulated time starts at 00:00, entries are partial, and assignments last over midnight', async () => {
  expect(await changes('1970-01-01T00:00Z', DAY + 3 * HOUR)).toEqual([
    '00:00 ',
    '02:30 r1 charge dock, r2 wait bay',
    '07:05 r1 wait bay2, r2 wait bay',
    '22:00 r1 wait bay2, r2 charge dock',
    '02:30 r1 charge dock, r2 wait bay',
  ]);
});

test('a start in mid-cycle replays the day, and on request the day before', async () => {
  expect(await changes('2026-01-01T12:00Z', 1)).toEqual(['12:00 r1 wait bay2, r2 wait bay']);
  expect(await changes('2026-01-01T01:00Z', 1, { carryOver: true })).toEqual(['01:00 r1 wait bay2, r2 charge dock']);
});

test('an entry in a skipped hour applies at the jump, and a repeated hour undoes nothing', async () => {
  const zone = 'Europe/Berlin';
  expect(await changes('2026-03-29T00:00Z', 3 * HOUR, { zone })).toEqual([
    '00:00 ',
    '01:00 r1 charge dock, r2 wait bay',
  ]);
  expect(await changes('2026-10-25T00:00Z', 3 * HOUR, { zone })).toEqual([
    '00:00 ',
    '00:30 r1 charge dock, r2 wait bay',
  ]);
});

test('times read the same unquoted, without a leading zero and out of order', () => {
  const plain =
    'parking: [bay, bay2]\nfleet:\n  22:00: { r2: dock }\n  7:05:\n    r1: bay2\n  2:30: { r1: dock, r2: bay }';
  const meaning = (rota) => parseRota(rota).entries.map(({ time, assignment }) => [time, assignment]);
  expect(meaning(plain)).toEqual(meaning(text));
  expect(parseRota('f: { 0:00: { 007: 010 } }').entries[0].assignment).toMatchObject({ robot: '007', waypoint: '010' });
});

test.each([
  ['f: { 24:00: { r: a } }', 'rota:1:6 error bad-time'],
  ['f: { 425: { r: a } }', '"425" is not a time of day'],
  ['f:\n  7:05: { r: a }\n  07:05: { s: b }', '07:05 is already on line 2'],
  ['f: { 7:05: { r: } }', 'f.7:05.r must be text, not empty'],
  ['parkng: [a]', 'Did you mean "parking"?'],
])('%s is refused', (rota, message) => {
  expect(() => parseRota(rota)).toThrow(message);
});

test('two robots on one charger are found, over midnight and across fleets', () => {
  expect(check(text)).toEqual([]);
  expect(check('f:\n  01:00: { a: dock }\n  02:00: { a: x, b: y }\n  23:00: { b: dock }')).toEqual([
    '2 charger-clash: At 01:00 "a" is sent to "dock", where "b" has been since 23:00 the day before (line 4). Send one of them elsewhere.',
  ]);
  expect(check('f: { 0:00: { a: dock } }\ng: { 0:00: { a: dock } }')).toEqual([
    expect.stringContaining('where "a" of "f"'),
  ]);
  expect(check('f: { 0:00: { a: bay, b: bay, c: queue } }\nparking: [bay, qeue]')).toEqual([
    expect.stringContaining('parking-clash'),
    '2 unused-parking: No robot is ever sent to "qeue". Did you mean "queue"?',
  ]);
});
