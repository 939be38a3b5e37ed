import { VirtualClock } from 'missiontree';
import { openHost } from 'missiontree/host';
import { scheduling } from 'missiontree/scheduling';
import { expect, onTestFinished, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { copyOf, newStoreFile, open, storeRig } from '../store/store-rig.js';
import { HOUR, MINUTE } from './scheduler-rig.js';

const MISSIONS = {
  bad: '<AlwaysFailure/>',
  nap: '<Sleep msec="600000"/>',
  note: '<Script code="seen := payload"/>',
  later: '<ScheduleMission mission="nap" delay="60"/>',
};

async function boot(store = newStoreFile(), settings = {}) {
  const host = await openHost({ store, log: { level: 'error' }, ...settings }, { clock: new VirtualClock() });
  onTestFinished(() => host.close());
  for (const [name, root] of Object.entries(MISSIONS)) host.store.library.save(name, missionOf(root));
  const history = () =>
    host.store.history
      .list()
      .map(({ name, status }) => `${name} ${status}`)
      .reverse();
  return { host, scheduler: host.scheduler, history };
}

/** The store after a power cut, one minute into a triggered run of these missions. */
async function cutDuring(missions, { before = (_host) => {}, ...rest } = {}) {
  const { host, scheduler } = await boot();
  before(host);
  scheduler.create({ name: 's', missions, when: { mode: 'event', event: 'go' }, ...rest });
  scheduler.trigger('go', 'door 3');
  await host.clock.sleep(MINUTE);
  return copyOf(host.store);
}

test('a resumed mission takes its run along, with the payload and the failure that it had gone on after', async () => {
  const store = await cutDuring(['bad', 'nap', 'note'], { onFailure: 'continue' });
  const { host, scheduler, history } = await boot(store, { resume: true });
  expect(scheduler.runs()).toMatchObject([{ status: 'RUNNING', mission: 'nap', position: 1 }]);
  await host.clock.sleep(HOUR);
  expect(history()).toEqual(['bad FAILED', 'nap SUCCEEDED', 'note SUCCEEDED']);
  const [run, ...others] = scheduler.runs();
  expect([run.status, run.reason, others]).toEqual(['FAILED', expect.stringContaining('"bad" failed'), []]);
  expect(host.store.history.get(run.missionId).blackboard.seen).toBe('door 3');
});

test('nothing goes on until the owner resumes the mission, and canceling the run then stops that', async () => {
  const store = await cutDuring(['nap', 'note']);
  expect(open(store, { readOnly: true }).schedules.runs()).toMatchObject([{ status: 'INTERRUPTED' }]);
  const { host, scheduler, history } = await boot(store);
  await host.clock.sleep(HOUR);
  expect([scheduler.runs()[0].status, history()]).toEqual(['INTERRUPTED', ['nap INTERRUPTED']]);
  await host.resume(scheduler.runs()[0].missionId);
  expect(scheduler.runs()[0]).not.toHaveProperty('reason');
  await scheduler.cancel('s');
  expect([scheduler.runs()[0].status, history()]).toEqual(['CANCELED', ['nap CANCELED']]);
});

test('a run goes on after a second cut, and from a mission that was still queued', async () => {
  const before = (host) => host.executor().submit({ tree: 'nap', name: 'client' });
  const second = await boot(await cutDuring(['nap', 'note'], { before }), { resume: true });
  await second.host.clock.sleep(15 * MINUTE);
  const { host, scheduler, history } = await boot(copyOf(second.host.store), { resume: true });
  await host.clock.sleep(HOUR);
  expect(history()).toEqual(['client SUCCEEDED', 'nap SUCCEEDED', 'note SUCCEEDED']);
  expect(scheduler.runs()).toMatchObject([{ status: 'SUCCEEDED' }]);
});

test('a resumed run works through the list that it began with, though its schedule was edited', async () => {
  const { host, scheduler, history } = await boot(await cutDuring(['nap', 'note']));
  scheduler.addMission('s', 'bad', 0);
  await host.resume(scheduler.runs()[0].missionId);
  await host.clock.sleep(HOUR);
  expect([scheduler.runs()[0].status, history()]).toEqual(['SUCCEEDED', ['nap SUCCEEDED', 'note SUCCEEDED']]);
});

test('each robot that schedules a mission gets a schedule of its own', async () => {
  const { host } = await boot(undefined, { executors: { one: {}, two: {} } });
  for (const name of ['two', 'one', 'two']) await host.executor(name).submit({ tree: 'later' }).result;
  await host.clock.sleep(HOUR);
  const naps = host.store.history.list({ name: 'nap' });
  expect(naps.map(({ executor }) => executor).sort()).toEqual(['one', 'two']);
});

test('a WaitUntil whose moment passed while the power was off does not wait another day', async () => {
  const first = await storeRig({ plugins: [scheduling()] });
  const { id } = first.start('<WaitUntil time="7:30"/>');
  await first.clock.sleep(MINUTE);
  const clock = new VirtualClock({ startAt: 8 * HOUR });
  const { store, executor } = await storeRig({ file: copyOf(first.store), clock, plugins: [scheduling()] });
  await (await store.resume(id, executor)).result;
  expect(clock.now()).toBe(0);
});

test('a library mission that runs itself fails with a reason', async () => {
  const { host } = await boot();
  host.store.library.save('self', missionOf('<RunMission mission="self"/>'));
  const { status, reason } = await host.executor().submit({ tree: 'self' }).result;
  expect([status, reason]).toEqual(['FAILED', expect.stringContaining('deep')]);
});
