import { expect, test } from 'vitest';
import { daily, HOUR, MINUTE, rig } from './scheduler-rig.js';

const times = (log) => log.map((line) => line.slice(11));

test('create, update, clone, get, list, enable and delete', async () => {
  const { scheduler, storage } = rig();
  const made = scheduler.create(daily('7:05'));
  expect(made).toMatchObject({ enabled: true, when: { at: '07:05', zone: 'UTC' }, overlap: 'queue', timeout: 0 });
  expect(scheduler.update(made.id, { timeout: '2 min' })).toEqual({ ...made, timeout: 120 });
  const copy = scheduler.clone('a', 'early');
  scheduler.update('early', { when: { mode: 'daily', at: '06:00' } });
  expect(scheduler.next()).toMatchObject({ schedule: { id: copy.id }, timeToStartMs: 6 * HOUR });
  scheduler.enable('early', false);
  expect([scheduler.next().schedule.id, scheduler.next('early')]).toEqual([made.id, undefined]);
  expect(() => scheduler.get('erly')).toThrow('Did you mean "early"?');
  scheduler.clone('a', 'a');
  expect(() => scheduler.delete('a')).toThrow('2 schedules are called "a"');
  scheduler.delete(made.id);
  expect(storage.load().map(({ schedule }) => schedule.name)).toEqual(['early', 'a']);
  scheduler.deleteAll();
  expect([scheduler.list(), storage.load(), scheduler.next()]).toEqual([[], [], undefined]);
});

test('missions are added and removed by position or by name, and an empty schedule is disabled', async () => {
  const { scheduler } = rig();
  scheduler.create(daily('07:00', ['a', 'b', 'a'], { name: 's' }));
  expect(scheduler.addMission('s', 'c', 1).missions).toEqual(['a', 'c', 'b', 'a']);
  expect(scheduler.addMission('s', 'd').missions).toEqual(['a', 'c', 'b', 'a', 'd']);
  expect(scheduler.removeMission('s', 'a').missions).toEqual(['c', 'b', 'd']);
  expect(scheduler.removeMission('s', 2).missions).toEqual(['c', 'b']);
  expect(() => scheduler.removeMission('s', 2)).toThrow('no mission at position 2');
  expect(() => scheduler.addMission('s', 'absent')).toThrow('The library has no mission "absent"');
  scheduler.forgetMission('b');
  scheduler.forgetMission('c');
  expect(scheduler.get('s')).toMatchObject({ missions: [], enabled: false });
  expect(() => scheduler.enable('s')).toThrow('has no missions');
  expect(() => scheduler.runNow('s')).toThrow('has no missions');
  expect(scheduler.create(daily('07:00', [])).enabled).toBe(false);
});

test.each([
  [{ when: { mode: 'daily', at: '24:00' } }, 'not a time of day'],
  [{ when: { mode: 'daily', at: '7:00', zone: 'Berlin' } }, 'Did you mean "Europe/Berlin"?'],
  [{ when: { mode: 'daily', at: '7:00', zone: 'BST' } }, 'no time zone "BST"'],
  [{ when: { mode: 'dayly', at: '7:00' } }, 'Did you mean "daily"?'],
  [{ when: { mode: 'loop', at: '7:00', runs: 25, interval: '1 h' } }, 'do not fit in a day'],
  [{ when: { mode: 'cron', cron: '61 * * * *' } }, 'not a cron pattern'],
  [{ when: { mode: 'cron', cron: '0 0 31 2 *' } }, 'matches no date'],
  [{ minBattery: 30 }, 'Write 0.3 for 30%'],
  [{ min_battery: 0.3 }, 'Did you mean "minBattery"?'],
])('%j is refused', (settings, message) => {
  expect(() => rig().scheduler.create({ ...daily('07:00'), ...settings })).toThrow(message);
});

test.each([
  ['queue', ['00:01:00 slow', '00:11:00 b'], ['SUCCEEDED', 'SUCCEEDED']],
  ['skip', ['00:01:00 slow'], ['SUCCEEDED', 'SKIPPED "slow" is still running.']],
  ['replace', ['00:01:00 slow', '00:02:05 b'], ['CANCELED "b" replaced it.', 'SUCCEEDED']],
])('overlap: %s', async (overlap, starts, expected) => {
  const { scheduler, runFor, outcomes } = rig();
  scheduler.create(daily('00:01', ['slow']));
  scheduler.create(daily('00:02', ['b'], { overlap }));
  expect(times(await runFor(HOUR))).toEqual(starts);
  expect(outcomes()).toEqual(expected);
});

test('runs do not pile up, and another executor does not wait', async () => {
  const { scheduler, runFor } = rig();
  scheduler.create({ name: 's', missions: ['slow'], when: { mode: 'loop', at: '00:01', runs: 5, interval: 60 } });
  scheduler.create(daily('00:03', ['b'], { executor: 'other' }));
  expect(times(await runFor(HOUR))).toEqual(['00:01:00 slow', '00:03:00 b', '00:11:00 slow']);
});

test('battery, timeout and failure', async () => {
  const { scheduler, robot, log, outcomes } = rig();
  const run = (missions, rest) =>
    scheduler.runNow(scheduler.create(daily('12:00', missions, { enabled: false, ...rest })).id).result;
  for (robot.battery of [undefined, 0.29, 0.3]) await run(['a'], { minBattery: 0.3 });
  await run(['slow', 'never'], { timeout: 60 });
  await run(['bad', 'never']);
  await run(['throws', 'b'], { onFailure: 'continue' });
  expect(outcomes()).toEqual([
    'SKIPPED It needs 30% of battery, and the level is unknown.',
    'SKIPPED It needs 30% of battery, and there is 29%.',
    'SUCCEEDED',
    'FAILED It took longer than its timeout of 1 min.',
    'FAILED "bad" failed: mission.xml:1:76 bad stuck: stuck',
    'FAILED "throws" failed: mission.xml:1:76 throws action-error: no such file',
  ]);
  expect(times(log)).toEqual(['00:00:00 a', '00:00:00 slow', '00:01:05 bad', '00:01:05 throws', '00:01:05 b']);
});

test('run now waits for its delay, and can be canceled while it waits or runs', async () => {
  const { clock, scheduler, log } = rig();
  scheduler.create(daily('12:00', ['slow'], { enabled: false }));
  const [early, late] = [scheduler.runNow('slow', { delayMs: 30_000 }), scheduler.runNow('slow', { delayMs: HOUR })];
  await clock.sleep(MINUTE);
  late.cancel();
  expect(await late.result).toMatchObject({ status: 'CANCELED', cause: 'request' });
  await scheduler.cancel('slow');
  expect(await early.result).toMatchObject({ status: 'CANCELED', endedAt: Date.parse('2026-06-01T00:01:05Z') });
  expect([times(log), clock.pendingTimers]).toEqual([['00:00:30 slow'], 0]);
});

test('a waiting run is dropped with its schedule, and loses a mission that is deleted', async () => {
  const { clock, scheduler, runFor } = rig();
  for (const missions of [['slow'], ['b'], ['c', 'd']]) scheduler.create(daily('00:01', missions));
  await clock.sleep(2 * MINUTE);
  scheduler.enable('b', false);
  scheduler.forgetMission('c');
  expect(times(await runFor(HOUR))).toEqual(['00:01:00 slow', '00:11:00 d']);
});

test('an event runs its schedules with the payload', async () => {
  const { scheduler, robot } = rig();
  scheduler.create({ name: 's', missions: ['a'], when: { mode: 'event', event: 'spill' } });
  expect(scheduler.trigger('other')).toEqual([]);
  expect(await scheduler.trigger('spill', { aisle: 4 })[0].result).toMatchObject({
    status: 'SUCCEEDED',
    cause: 'trigger',
  });
  expect(robot.payloads).toEqual([{ aisle: 4 }]);
});

test('a flood of triggers makes one run, one that waits, and one record of the rest', async () => {
  const { clock, scheduler, runFor, outcomes } = rig();
  scheduler.create({ name: 's', missions: ['slow'], when: { mode: 'event', event: 'spill' } });
  for (let count = 0; count < 500; count++) {
    scheduler.trigger('spill');
    await clock.sleep(10);
  }
  expect(await runFor(HOUR)).toHaveLength(2);
  expect(outcomes()).toEqual(['SUCCEEDED', 'SUCCEEDED', 'SKIPPED Its previous run is still waiting.']);
});

test('an import replaces everything, or changes nothing', async () => {
  const { clock, scheduler, storage, runFor } = rig();
  const kept = scheduler.create(daily('00:01', ['a'], { name: 'früh ☀' }));
  scheduler.create({ name: 't', missions: ['b'], when: { mode: 'transient', delay: 999 } });
  const data = scheduler.export();
  await clock.sleep(MINUTE + 1);
  expect(scheduler.import(JSON.stringify({ data }, null, 2))).toEqual([kept]);
  expect(scheduler.import(`${data.replace(/.{76}/g, '$&\r\n')}\n`)).toEqual([kept]);

  const before = structuredClone(storage.load());
  const plain = 'schedules:\n- { name: ok, missions: [a], when: { mode: daily, at: 7:05 } }\n';
  for (const [bad, message] of [
    ['', 'It is empty'],
    ['aGVsbG8=', 'not an export'],
    [data.slice(0, -20), 'bad-yaml'],
    ['{"version": 2, "schedules": []}', 'Update missiontree'],
    [`${plain}- { name: x, missions: [absent], when: { mode: daily, at: 8:00 } }`, 'import:3:25 error unknown-mission'],
    [`${plain}- { name: x, when: { mode: daily, at: 8:60 } }`, 'import:3:39 error bad-value'],
  ]) {
    expect(() => scheduler.import(bad)).toThrow(message);
  }
  expect([scheduler.list(), storage.load()]).toEqual([[kept], before]);
  expect(scheduler.import(plain)).toMatchObject([{ name: 'ok', when: { at: '07:05' } }]);
  expect(await runFor(HOUR)).toHaveLength(1);
});
