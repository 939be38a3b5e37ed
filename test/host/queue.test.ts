import { expect, test } from 'vitest';
import { missionOf, rig } from '../run-tree.js';

const drive = (name: string, rest = {}) => ({ missionPlan: missionOf(`<Drive name="${name}" claims="r1"/>`), ...rest });
const starts = (log: string[]) => log.filter((line) => line.endsWith('start')).map((line) => line.slice(0, -6));
const allOf = (tasks) => Promise.all(tasks.map(async ({ result }) => (await result).status));

test('commands wait by priority, then by arrival', async () => {
  const { executor, log } = await rig();
  const priorities = { first: 0, low: -1, a: 0, high: 5, b: 0 };
  const tasks = Object.entries(priorities).map(([name, priority]) => executor.submit(drive(name, { name, priority })));
  expect(executor.queue.map(({ name }) => name)).toEqual(['high', 'a', 'b', 'low']);
  await allOf(tasks);
  expect(starts(log)).toEqual(['0 first', '100 high', '200 a', '300 b', '400 low']);
});

test('an urgent command begins when the robot has stopped, and gives it back before the queue goes on', async () => {
  const { executor, log, clock } = await rig();
  const patrol = executor.submit({ missionPlan: missionOf('<Drive name="patrol" claims="r1" stopsIn="20"/>') });
  const next = executor.submit(drive('next', { priority: 9 }));
  await clock.sleep(50);
  const urgent = [executor.submit(drive('spill', { urgent: true })), executor.submit(drive('alarm', { urgent: true }))];
  expect(await allOf([patrol, next, ...urgent])).toEqual(Array(4).fill('SUCCEEDED'));
  expect(starts(log)).toEqual(['0 patrol', '70 spill', '170 alarm', '270 patrol', '370 next']);
});

test('an urgent command waits for an action that a pause lets finish, and fails on a Lock that is kept', async () => {
  const { executor, log, clock } = await rig();
  executor.submit({ missionPlan: missionOf('<Lock resource="door"><Work name="pour" claims="r1"/></Lock>') });
  await clock.sleep(10);
  executor.submit(drive('spill', { urgent: true }));
  const { result } = executor.submit({ missionPlan: missionOf('<Lock resource="door"><Drive/></Lock>'), urgent: true });
  expect((await result).failure).toMatchObject({ code: 'resource-held' });
  expect(starts(log)).toEqual(['0 pour', '100 spill']);
});

test.each([
  ['before', 5],
  ['during', 50],
])('a mission that someone pauses %s an urgent one stays paused after it', async (_, pauseAt) => {
  const { executor, clock } = await rig();
  executor.submit(drive('patrol'));
  const [patrol] = executor.missions;
  clock.setTimer(pauseAt, () => patrol.pause());
  await clock.sleep(10);
  await executor.submit(drive('spill', { urgent: true })).result;
  expect(patrol.status).toBe('PAUSED');
});

test('the robot goes back to its mission when an urgent command is canceled before it began', async () => {
  const { executor, log, clock } = await rig();
  const patrol = executor.submit({ missionPlan: missionOf('<Drive name="patrol" stopsIn="20"/>') });
  await clock.sleep(10);
  const urgent = executor.submit(drive('spill', { urgent: true }));
  urgent.cancel();
  expect([await allOf([patrol, urgent]), starts(log)]).toEqual([
    ['SUCCEEDED', 'CANCELED'],
    ['0 patrol', '30 patrol'],
  ]);
});

test('an ordinary command preempts no urgent one', async () => {
  const { executor, clock } = await rig({ whenBusy: 'preempt' });
  const tasks = [executor.submit(drive('patrol')), executor.submit(drive('spill', { urgent: true }))];
  await clock.sleep(10);
  tasks.push(executor.submit(drive('next')));
  expect(await allOf(tasks)).toEqual(['CANCELED', 'SUCCEEDED', 'SUCCEEDED']);
});

test('with concurrency, so many run at once', async () => {
  const { executor, log } = await rig({ concurrency: 2 });
  await allOf(['a', 'b', 'c'].map((name) => executor.submit({ missionPlan: missionOf(`<Drive name="${name}"/>`) })));
  expect(starts(log)).toEqual(['0 a', '0 b', '100 c']);
});

test('a command that the journal cannot take is refused, and preempts nothing', async () => {
  const enqueue = async ({ name }) => {
    if (name === 'b') throw new Error('The disk is full.');
  };
  const { executor } = await rig({ whenBusy: 'preempt', journal: { record() {}, enqueue } });
  expect(await allOf([executor.submit(drive('a')), executor.submit(drive('b', { name: 'b' }))])).toEqual([
    'SUCCEEDED',
    'FAILED',
  ]);
});
