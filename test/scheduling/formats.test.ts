// A file in fixtures/ stands for what users have written or stored. It is never changed: make the code open it.
import { copyFileSync, readFileSync } from 'node:fs';
import { VirtualClock } from 'missiontree';
import { openHost } from 'missiontree/host';
import { parseWorkflow, planWorkflow, readWorkflow, scheduling } from 'missiontree/scheduling';
import { expect, onTestFinished, test } from 'vitest';
import { occurrencesOf } from '../../src/scheduling/schedules/occurrences.js';
import { decodeSchedules } from '../../src/scheduling/schedules/transfer.js';
import { rig } from '../run-tree.js';
import { newStoreFile } from '../store/store-rig.js';
import { daily, HOUR, rig as schedulerRig, stamp } from './scheduler-rig.js';
import { workflowRig } from './workflow-rig.js';

const FOLDER = 'test/scheduling/fixtures';
const textOf = (name: string) => readFileSync(`${FOLDER}/${name}`, 'utf8');

function restore(executor, name: string) {
  const { definition, snapshot } = JSON.parse(textOf(name));
  return executor.restore(definition, snapshot);
}

test.each(['schedules-1.yaml', 'export-1.txt'])('%s gives every setting', async (name) => {
  const { scheduler } = schedulerRig();
  const when = {
    mode: 'loop',
    at: '22:00',
    runs: 3,
    interval: 7200,
    zone: 'Europe/Berlin',
    gap: 'skip',
    fold: 'second',
  };
  expect(scheduler.import(textOf(name))).toMatchObject([
    {
      ...{ name: 'night', missions: ['nap', 'quick'], when, executor: 'default', timeout: 5400 },
      ...{ overlap: 'replace', missed: 'run', grace: 300, onFailure: 'continue' },
    },
    {
      ...{ when: { mode: 'daily', at: '07:05', zone: 'UTC', gap: 'run', fold: 'first' }, enabled: true, executor: '' },
      ...{ minBattery: 0, timeout: 0, overlap: 'queue', missed: 'skip', grace: 60, onFailure: 'stop' },
    },
    { id: 'weekly', when: { mode: 'cron', cron: '30 7 * * SUN' }, minBattery: 0.4 },
    { when: { mode: 'event', event: 'ring' }, overlap: 'skip' },
    { when: { mode: 'topic', topic: '/door', type: 'std_msgs/msg/Empty' }, enabled: false },
  ]);
  await scheduler.stop();
});

test('a store with a run that was cut off: it goes on, none is repeated, and what was disabled stays so', async () => {
  const store = newStoreFile();
  copyFileSync(`${FOLDER}/interrupted-1.db`, store);
  const clock = new VirtualClock({ startAt: Date.parse('1990-06-01T19:00Z') });
  const settings = { store, schedules: `${FOLDER}/schedules-1.yaml`, resume: true, log: { level: 'error' } };
  const host = await openHost(settings, { clock });
  onTestFinished(() => host.close());
  await clock.sleep(15 * HOUR);
  expect(host.scheduler.runs().map(({ dueAt, status, mission }) => `${stamp(dueAt)} ${status} ${mission}`)).toEqual([
    '1990-06-02 00:00:00 SUCCEEDED quick',
    '1990-06-01 22:00:00 SUCCEEDED quick',
    '1990-06-01 20:00:00 SUCCEEDED quick',
  ]);
});

test('a workflow file of version 1 has its plan', async () => {
  const { plan } = await planWorkflow(await readWorkflow(`${FOLDER}/workflow-1.yaml`), { maxIterations: 500 });
  const places = Object.fromEntries(
    plan.tasks.map(({ name, resource, start, end }) => [name, [resource, end - start]]),
  );
  expect(places).toEqual({
    ...{ heat: ['oven', 60], 'bake#1': ['oven', 300], 'bake#2': ['oven', 300] },
    ...{ 'read#1': ['reader1', 90], 'read#2': ['reader2', 90], 'report#1': [null, 0], 'report#2': [null, 0] },
  });
  expect(plan.makespan).toBe(520);
});

test('a workflow in a snapshot of format 1 goes on with its items, its retry and its conditions', async () => {
  const { executor, log } = await workflowRig('');
  const { status, blackboard } = await (await restore(executor, 'workflow-run-1.json')).result;
  expect([status, log.map((line) => line.replace(/^\S+ /, ''))]).toEqual([
    'SUCCEEDED',
    ['bake#1', 'read#2', 'report#2', 'put plate#2 away', 'move plate#1 for read#1', 'read#1', 'put plate#1 away'],
  ]);
  expect(blackboard).toMatchObject({ 'od#1': 1, 'od#2': 2, report: { skipped: ['report#1'], failed: [] } });
});

test('WaitUntil and RunMission in a snapshot of format 1 keep their moment and their tree', async () => {
  const clock = new VirtualClock({ startAt: 8 * HOUR });
  const { executor } = await rig({ clock, plugins: [scheduling()] });
  const { status } = await (await restore(executor, 'nodes-1.json')).result;
  expect([status, clock.now()]).toEqual(['SUCCEEDED', 5000]);
});

test('a newer version gets one error, whatever else is in it, and changes nothing', async () => {
  const newer = expect.objectContaining({ diagnostics: [expect.objectContaining({ code: 'newer-format' })] });
  const { scheduler } = schedulerRig();
  const kept = scheduler.create(daily('7:00'));
  const text = '{"version": 2, "calendars": []}';
  for (const data of [text, btoa(text)]) expect(() => scheduler.import(data)).toThrow(newer);
  expect(scheduler.list()).toEqual([kept]);
  expect(() => parseWorkflow(text)).toThrow(newer);
  await scheduler.stop();
});

test.each([
  ['0 6 5L * *', '04-05 04-30 05-05 05-31 06-05'],
  ['0 0 6 1,L5 * *', '04-01 04-05 04-30 05-01 05-05'],
  ['0 6 5LW * *', '04-05 04-30 05-05 05-31 06-04'],
  ['0 6 *L * *', '04-01 04-02 04-03 04-04 04-05'],
  ['0 6 * * 5L', '04-30 05-28 06-25 07-30 08-27'],
])('a file of version 1 with the pattern %s runs on the days that it did', (cron, days) => {
  const { schedules } = decodeSchedules(`schedules: [{name: a, when: {mode: cron, cron: "${cron}"}}]`, 's.yaml');
  const next = occurrencesOf(schedules[0].when);
  let date = Date.UTC(2027, 3, 1);
  const runs = Array.from({ length: 5 }, () => {
    date = next(date);
    return new Date(date).toISOString().slice(5, 10);
  });
  expect(runs.join(' ')).toBe(days);
});
