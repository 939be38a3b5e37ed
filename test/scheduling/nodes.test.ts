import { parseMission, VirtualClock } from 'missiontree';
import { libraryRunner, parseRota, RotaFollower, Scheduler, scheduling } from 'missiontree/scheduling';
import { expect, test } from 'vitest';
import { missionOf, rig, runTree } from '../run-tree.js';
import { DAY, HOUR, stamp } from './scheduler-rig.js';
import { filesOf } from './workflow-rig.js';

async function runAt(date, root, options = {}) {
  const clock = new VirtualClock({ startAt: Date.parse(date) });
  const { start } = await rig({ clock, plugins: [scheduling(options)] });
  return { ...(await start(root).result), date: stamp(clock.date()) };
}

test.each([
  ['time="7:05"', '2026-03-29 07:05:00'],
  ['time="12:00"', '2026-03-28 12:00:00'],
  ['time="2:30" zone="Europe/Berlin"', '2026-03-29 01:00:00'],
  ['time="2026-07-01 8:00" zone="Europe/Berlin"', '2026-07-01 06:00:00'],
  ['time="2020-01-01T00:00"', '2026-03-28 12:00:00'],
])('WaitUntil %s', async (ports, date) => {
  expect(await runAt('2026-03-28T12:00Z', `<WaitUntil ${ports}/>`)).toMatchObject({ status: 'SUCCEEDED', date });
});

test('WaitUntil does not wait another day because it was paused at its time', async () => {
  const at = { 1000: (mission) => mission.pause(), [2 * HOUR]: (mission) => mission.resume() };
  expect(await runTree('<WaitUntil time="1:00"/>', { plugins: [scheduling()], at })).toMatchObject({
    elapsedMs: 2 * HOUR,
  });
});

test.each([
  ['<WaitUntil time="25:00"/>', 'not a time of day'],
  ['<WaitUntil time="2026-02-30 7:00"/>', 'no day 2026-02-30'],
  ['<IsWithinHours from="1:00" to="2:00" zone="Mars"/>', 'no time zone'],
  ['<IsWithinHours from="1:00" to="2:00" days="weekdays"/>', 'not a day of the week'],
])('%s is refused before it runs', async (root, message) => {
  await expect(runAt('2026-01-01T00:00Z', root)).rejects.toThrow(message);
});

test.each([
  ['2026-01-02T22:00Z', 'SUCCEEDED'],
  ['2026-01-03T06:29Z', 'SUCCEEDED'],
  ['2026-01-03T06:30Z', 'FAILED'],
  ['2026-01-03T23:00Z', 'FAILED'],
  ['2026-01-05T01:00Z', 'FAILED'],
])('IsWithinHours for weekday nights, at %s', async (date, status) => {
  expect((await runAt(date, '<IsWithinHours from="22:00" to="6:30" days="Mon-Fri"/>')).status).toBe(status);
});

test('GetAssignedCharger reads the rota of the plugin or of a file, and says why there is no answer', async () => {
  const text = 'f: { 1:00: { r1: bay, both: a } }\ng: { 0:00: { both: b } }\nparking: [bay]';
  const rota = new RotaFollower(parseRota(text), { clock: new VirtualClock({ startAt: 2 * HOUR }) });
  const options = { rota, files: filesOf({ 'rota.yaml': text }) };
  const ask = async (ports) => {
    const { blackboard, failure } = await runAt(
      '2026-01-01T00:30Z',
      `<GetAssignedCharger ${ports} waypoint="{w}" mode="{m}"/>`,
      options,
    );
    return failure?.code ?? `${blackboard.m} ${blackboard.w}`;
  };
  expect(await ask('robot="r1"')).toBe('wait bay');
  expect(await ask('robot="both" fleet="g" file="rota.yaml"')).toBe('charge b');
  expect(await ask('robot="r1" file="rota.yaml"')).toBe('no-assignment');
  expect(await ask('robot="r1" file="rota.yaml" zone="+01:00"')).toBe('wait bay');
  expect(await ask('robot="both"')).toBe('ambiguous-robot');
  expect(await ask('robot="r2"')).toBe('unknown-robot');
});

test('missions schedule, cancel and run library missions', async () => {
  const library = new Map(
    Object.entries({ dock: '<Drive name="dock"/>', slow: '<Drive name="slow" takes="9000" stopsIn="300"/>' }).map(
      ([name, root]) => [name, parseMission(missionOf(root))],
    ),
  );
  const { executor, clock, start, log } = await rig({ plugins: [scheduling({ library, scheduler: () => scheduler })] });
  const scheduler = new Scheduler({ clock, missions: libraryRunner(executor, library) }).start();
  const { status } = await start(`<Sequence>
    <ScheduleMission mission="dock" at="0:01" schedule="daily"/>
    <ScheduleMission mission="dock;dock" at="0:02" schedule="daily"/>
    <ScheduleMission mission="slow" delay="30" id="{id}"/>
    <CancelSchedule schedule="{id}"/>
    <RunMission mission="dock"/>
  </Sequence>`).result;
  expect([status, scheduler.list().length]).toEqual(['SUCCEEDED', 1]);
  scheduler.create({ name: 'cut', missions: ['slow'], when: { mode: 'transient', delay: 1 }, timeout: 1 });
  await clock.sleep(DAY);
  await scheduler.stop();
  expect(log.filter((line) => !line.endsWith('done'))).toEqual([
    '0 dock start',
    '1100 slow start',
    '2100 slow abort',
    '2400 slow stopped',
    '120000 dock start',
    '120100 dock start',
  ]);
  for (const [root, code] of [
    ['<RunMission mission="x"/>', 'unknown-mission'],
    ['<ScheduleMission mission="x" delay="1"/>', 'unknown-mission'],
    ['<ScheduleMission mission="dock"/>', 'bad-value'],
    ['<CancelSchedule schedule="x"/>', 'unknown-schedule'],
  ]) {
    expect((await start(root).result).failure.code).toBe(code);
  }
});

test('after an unknown outcome, neither the rest of a run nor a waiting run starts', async () => {
  const roots = { lost: '<Work name="lost" ends="lost"/>', next: '<Work name="next"/>' };
  const library = new Map(Object.entries(roots).map(([name, root]) => [name, parseMission(missionOf(root))]));
  const { executor, clock, log } = await rig();
  const scheduler = new Scheduler({ clock, missions: libraryRunner(executor, library) }).start();
  const when = { mode: 'event', event: 'go' };
  scheduler.create({ name: 'first', missions: ['lost', 'next'], when, onFailure: 'continue' });
  scheduler.create({ name: 'second', missions: ['next'], when });
  const runs = await Promise.all(scheduler.trigger('go').map(({ result }) => result));
  expect(runs.map(({ status }) => status)).toEqual(['FAILED', 'CANCELED']);
  expect(log.join()).not.toContain('next');
});
