import { expect, test } from 'vitest';
import { DAY, daily, HOUR, MINUTE, rig, stamp } from './scheduler-rig.js';

const berlin = { zone: 'Europe/Berlin' };

async function starts(date, when, ms) {
  const { scheduler, runFor } = rig(date);
  scheduler.create({ name: 's', missions: ['a'], when });
  return (await runFor(ms)).map((line) => line.slice(8, 16));
}

test('a year with both changes of the clocks, restarts and jumps fires exactly the expected runs', async () => {
  const utc = (text) => Date.parse(`2026-${text}Z`);
  const { clock, scheduler: first, log, boot } = rig('2026-01-01T00:00Z');
  let scheduler = first;
  const add = (name, when, rest = {}) => scheduler.create({ name, missions: [name], when, ...rest });
  add('utc', { mode: 'daily', at: '6:00' });
  add('night', { mode: 'daily', at: '02:30', ...berlin });
  add('loop', { mode: 'loop', at: '22:00', runs: 3, interval: '90 min' });
  add('weekday', { mode: 'cron', cron: '15 8 * * MON-FRI', ...berlin });
  add('backup', { mode: 'daily', at: '04:00' }, { missed: 'run' });
  const until = (text) => clock.sleep(utc(text) - clock.date());

  // Off for two days; then a boot in 1970, whose clock is set three hours later.
  await until('02-10T12:00');
  await scheduler.stop();
  await until('02-12T12:00');
  clock.setDate(0);
  scheduler = boot();
  await clock.sleep(3 * HOUR - 1);
  expect([scheduler.clockIsSet, scheduler.next()]).toEqual([false, undefined]);
  clock.setDate(utc('02-12T15:00') - 1);
  // Back by two days: nothing repeats.
  await until('05-05T12:00');
  clock.setDate(utc('05-03T12:00'));
  // Forward by a day.
  await until('07-07T12:00');
  clock.setDate(utc('07-08T12:00'));
  scheduler.next();
  // A restart one second after a run, with a clock that is a minute slow.
  await until('08-01T06:00:01');
  await scheduler.stop();
  clock.setDate(utc('08-01T05:59'));
  scheduler = boot();
  // A restart that is within the grace of a run.
  await until('09-01T05:59:50');
  await scheduler.stop();
  await until('09-01T06:00:30');
  scheduler = boot();
  // Wrongly in 2099 for two hours.
  await until('11-11T12:00');
  clock.setDate(Date.parse('2099-01-01T12:00Z'));
  scheduler.next();
  await clock.sleep(2 * HOUR);
  clock.setDate(utc('11-11T14:00'));
  await until('12-31T23:59');
  await scheduler.stop();

  const expected = ['2026-02-12 15:00:00 backup', '2026-07-08 12:00:00 backup', '2099-01-01 12:00:00 backup'];
  const unseen = (date) =>
    (date > utc('02-10T12:00') && date < utc('02-12T15:00')) ||
    (date > utc('07-07T12:00') && date < utc('07-08T12:00'));
  for (let day = utc('01-01T00:00'); day <= utc('12-31T00:00'); day += DAY) {
    const summer = day >= utc('03-29T00:00') && day < utc('10-25T00:00');
    const night = { [utc('03-29T00:00')]: 1, [utc('10-25T00:00')]: 0.5 }[day] ?? (summer ? 0.5 : 1.5);
    const hours = [
      ['utc', 6],
      ['night', night],
      ['loop', 1],
      ['loop', 22],
      ['loop', 23.5],
      ['backup', 4],
    ];
    if (new Date(day).getUTCDay() % 6 !== 0) hours.push(['weekday', summer ? 6.25 : 7.25]);
    for (const [name, hour] of hours) {
      const date = day + hour * HOUR;
      if (!unseen(date)) expected.push(`${stamp(date === utc('09-01T06:00') ? date + 30_000 : date)} ${name}`);
    }
  }
  expect(expected.length).toBeGreaterThan(2400);
  expect(log.toSorted()).toEqual(expected.sort());
  expect(clock.pendingTimers).toBe(0);
});

test('the rules for a skipped and a repeated time can be set', async () => {
  const night = { mode: 'daily', at: '02:30', ...berlin };
  expect(await starts('2026-03-28T00:00Z', { ...night, gap: 'skip' }, 3 * DAY)).toEqual(['28 01:30', '30 00:30']);
  expect(await starts('2026-10-25T00:00Z', { ...night, fold: 'second' }, 2 * DAY)).toEqual(['25 01:30', '26 01:30']);
  expect(await starts('2026-10-25T00:45Z', { ...night, fold: 'second' }, HOUR)).toEqual(['25 01:30']);
  expect(await starts('2026-10-25T00:45Z', night, 2 * HOUR)).toEqual([]);
});

test('cron for every hour goes on through both changes, and cron for one hour runs once', async () => {
  const cron = (pattern) => ({ mode: 'cron', cron: pattern, ...berlin });
  expect(await starts('2026-10-25T00:00Z', cron('30 * * * *'), 3 * HOUR)).toEqual(['25 00:30', '25 01:30', '25 02:30']);
  expect(await starts('2026-03-29T00:00Z', cron('30 * * * *'), 2 * HOUR)).toEqual(['29 00:30', '29 01:30']);
  expect(await starts('2026-10-25T00:00Z', cron('0,30 2 * * *'), 3 * HOUR)).toEqual(['25 00:00', '25 00:30']);
  expect(await starts('2026-03-29T00:00Z', cron('0,30 2 * * *'), 3 * HOUR)).toEqual(['29 01:00']);
});

test('zones that change by half an hour or at midnight, and fixed offsets', async () => {
  const at = (time, zone) => ({ mode: 'daily', at: time, zone });
  expect(await starts('2026-10-02T00:00Z', at('2:15', 'Australia/Lord_Howe'), 3 * DAY)).toEqual([
    '02 15:45',
    '03 15:30',
    '04 15:15',
  ]);
  expect(await starts('2026-09-05T00:00Z', at('0:00', 'America/Santiago'), 3 * DAY)).toEqual([
    '05 04:00',
    '06 04:00',
    '07 03:00',
  ]);
  expect(await starts('2026-01-01T00:00Z', at('7:05 pm', '+05:30'), DAY)).toEqual(['01 13:35']);
});

test('missed runs are reported once, also after years of a dense pattern', async () => {
  const { clock, scheduler, runFor, outcomes } = rig('2026-01-01T00:30Z');
  scheduler.create({ name: 's', missions: ['a'], when: { mode: 'cron', cron: '* * 0 * * *' } });
  clock.setDate(Date.parse('2036-01-01T12:00Z'));
  expect(stamp(scheduler.next().dueAt)).toBe('2036-01-02 00:00:00');
  expect(await runFor(HOUR)).toEqual([]);
  expect(outcomes()).toEqual([expect.stringMatching(/^MISSED .* from 2026-01-01T00:30:00.000Z on/)]);
});

test('a crash during a run does not repeat it, and the run is reported', async () => {
  const { clock, scheduler, storage } = rig();
  scheduler.create(daily('00:01', ['slow'], { missed: 'run' }));
  await clock.sleep(MINUTE + 1000);
  const onDisk = JSON.parse(JSON.stringify({ put: storage.load(), runs: storage.runs() }));
  await scheduler.stop();

  const after = rig('2026-06-01T00:00:30Z');
  await after.scheduler.stop();
  after.storage.write(onDisk);
  const restarted = after.boot();
  await after.clock.sleep(HOUR);
  await restarted.stop();
  expect(after.log).toEqual([]);
  expect(restarted.runs()).toMatchObject([{ status: 'INTERRUPTED', mission: 'slow' }]);
});

test('a run that cannot be stored does not start', async () => {
  const { scheduler, storage, runFor } = rig();
  scheduler.create(daily('00:01'));
  const told = [];
  scheduler.on('run', ({ status }) => told.push(status)).on('error', ({ message }) => told.push(message));
  storage.write = () => {
    throw new Error('disk full');
  };
  expect(() => scheduler.enable('a', false)).toThrow('disk full');
  expect(scheduler.get('a').enabled).toBe(true);
  expect(await runFor(HOUR)).toEqual([]);
  expect([...new Set(told)]).toEqual(['WAITING', 'disk full', 'SKIPPED']);
});

test('a transient schedule runs once after its delay, whatever the date does, and only its run is stored', async () => {
  const { clock, scheduler, storage, runFor } = rig('1970-01-01T00:00Z');
  scheduler.create({ name: 't', missions: ['a'], when: { mode: 'transient', delay: '10 min' } });
  await clock.sleep(MINUTE);
  clock.setDate(Date.parse('2026-06-01T00:00Z'));
  scheduler.addMission('t', 'b');
  expect([scheduler.next().timeToStartMs, storage.load()]).toEqual([540_000, []]);
  expect(await runFor(DAY)).toEqual(['2026-06-01 00:09:00 a', '2026-06-01 00:09:00 b']);
  expect(scheduler.list()).toEqual([]);
});

test('time spent disabled is not made up for', async () => {
  const { clock, scheduler, runFor } = rig();
  scheduler.create(daily('01:00', ['a'], { missed: 'run', enabled: false }));
  await clock.sleep(2 * HOUR);
  scheduler.enable('a');
  expect(await runFor(DAY)).toEqual(['2026-06-02 01:00:00 a']);
});
