import { heartbeatMonitor, recovery, thresholdMonitor } from 'missiontree/recovery';
import { expect, onTestFinished, test, vi } from 'vitest';
import { copyOf, storeRig, withLasting } from '../store/store-rig.js';

const HOT = { name: 'hot', message: 'It is hot.', response: 'hold' };
const NAP = '<Sleep msec="100"/>';

async function startUp({ monitors = [], ...options } = {}) {
  const help = recovery();
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => vi.restoreAllMocks());
  const made = await storeRig({ plugins: [help, ...monitors], ...options });
  const restart = async (next = {}) => {
    await made.executor.suspend();
    return startUp({ file: copyOf(made.store), ...next });
  };
  return { ...made, ...help, restart, standing: () => help.faults.active.map(({ name }) => name) };
}

test('after a power cut with no mission, a fault holds the next one until it clears', async () => {
  const first = await startUp();
  first.faults.raise(HOT);
  await first.executor.commands.stored();
  const { start, faults, clock, inbox, restart } = await startUp({ file: copyOf(first.store) });
  const mission = start(NAP);
  mission.resume();
  await clock.sleep(5000);
  expect([faults.active, mission.pausedBy]).toEqual([[HOT], ['fault']]);
  faults.clear('hot');
  expect([(await mission.result).status, inbox.list()]).toEqual(['SUCCEEDED', []]);
  expect((await restart()).standing()).toEqual([]);
});

test('a shutdown clears nothing, and a resumed mission goes on at the evidence of its monitors', async () => {
  const monitors = () => [
    heartbeatMonitor({ name: 'lidar', timeoutMs: 50, response: 'hold' }),
    thresholdMonitor({ name: 'heat', max: 80, hysteresis: 5, response: 'hold' }),
  ];
  const [before, after] = [monitors(), monitors()];
  const first = await startUp({ monitors: before });
  const { id } = first.start(NAP);
  await first.clock.sleep(60);
  before[1].report(85);
  const { executor, standing } = await first.restart({ monitors: after });
  const mission = await executor.commands.resume(id);
  after[1].report(78);
  expect(standing()).toEqual(['lidar', 'heat']);
  after[1].report(70);
  expect(mission.status).toBe('PAUSED');
  after[0].beat();
  expect([standing(), mission.status]).toEqual([[], 'RUNNING']);
});

test('a mission is not held for a fault that has cleared before it is resumed', async () => {
  const first = await startUp();
  const { id } = first.start(NAP);
  first.faults.raise(HOT);
  const { executor, faults } = await first.restart();
  faults.clear('hot');
  expect((await (await executor.commands.resume(id)).result).status).toBe('SUCCEEDED');
});

test('a person can clear one whose monitor is gone, but not one that was raised again', async () => {
  const first = await startUp();
  for (const name of ['hot', 'wet']) first.faults.raise({ ...HOT, name });
  const { start, faults, inbox, clock, standing } = await first.restart();
  const [mission, other] = [start(NAP), start(NAP)];
  faults.raise(HOT);
  await other.cancel();
  expect(inbox.list()).toMatchObject([{ missionId: mission.id, text: expect.stringContaining('The fault wet') }]);
  inbox.answer(inbox.list()[0].id, 'clear');
  await clock.sleep(1);
  expect([standing(), mission.status]).toEqual([['hot'], 'PAUSED']);
});

test("a simulated robot's faults are not the real one's, and an unloaded monitor takes its own along", async () => {
  const heat = thresholdMonitor({ name: 'heat', max: 80 });
  const first = await startUp({ monitors: [heat] });
  heat.report(85);
  first.faults.raise(HOT);
  await first.executor.unload('monitor heat');
  expect((await first.restart({ real: true })).standing()).toEqual([]);
  expect((await first.restart()).standing()).toEqual(['hot']);
});

// The row stands for what users have stored. It is never changed: make the code open it.
test('faults of format 1 stand, and a newer format is refused', async () => {
  const { store } = await startUp();
  const withRow = (json: string) => startUp({ file: withLasting(store, 'recovery faults', json) });
  const { faults } = await withRow('{"format":1,"faults":[{"name":"hot","message":"It is hot.","response":"hold"}]}');
  expect(faults.active).toEqual([HOT]);
  await expect(withRow('{"format":2}')).rejects.toThrow('newer-format');
});
