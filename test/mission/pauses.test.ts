import { expect, test } from 'vitest';
import { upgradeSnapshot } from '../../src/tree/snapshot/upgrade.js';
import { missionOf, rig } from '../run-tree.js';

test('a mission goes on only when the last owner has released it', async () => {
  const { start, clock, log } = await rig();
  const mission = start('<Drive stopsIn="10"/>');
  await clock.sleep(20);
  const door = mission.hold('door');
  expect(mission.hold('door')).toBe(door);
  await mission.pause();
  expect([clock.now(), mission.pausedBy]).toEqual([30, ['door', 'person']]);
  mission.resume();
  expect([mission.status, log.at(-1)]).toEqual(['PAUSED', '30 It stays paused for: door.']);
  door.release();
  expect([mission.status, mission.pausedBy]).toEqual(['RUNNING', []]);
  await mission.result;
});

test('a handle that was released does not end a later pause of its owner', async () => {
  const mission = (await rig()).start('<Drive/>');
  const first = mission.hold('door');
  first.release();
  mission.hold('door');
  first.release();
  expect(mission.pausedBy).toEqual(['door']);
  await mission.cancel();
  expect(mission.pausedBy).toEqual([]);
});

test('each change of owners is journaled', async () => {
  const entries = [];
  const { start } = await rig({ journal: { record: (mission) => void entries.push(mission.snapshot().pausedBy) } });
  const mission = start('<Drive/>');
  const door = mission.hold('door');
  mission.pause();
  door.release();
  mission.resume();
  expect(entries).toEqual([[], ['door'], ['door', 'person'], ['person'], []]);
  await mission.result;
});

test('after a restart a person can end the pauses whose owners have not come back', async () => {
  const old = (await rig()).start('<Drive/>');
  for (const owner of ['door', 'lift']) old.hold(owner);
  await old.suspend();
  const mission = await (await rig()).executor.restore(missionOf('<Drive/>'), old.snapshot());
  expect(mission.pausedBy).toEqual(['door', 'lift']);
  const lift = mission.hold('lift');
  mission.resume();
  expect(mission.pausedBy).toEqual(['lift']);
  lift.release();
  expect((await mission.result).status).toBe('SUCCEEDED');
});

test.each([
  [{ paused: false }, []],
  [{ paused: true }, ['person']],
  [{ paused: true, place: { yielded: true } }, ['urgent']],
])('the pause in a snapshot of format 1 gets its owner: %j', (fields, owners) => {
  expect(upgradeSnapshot({ format: 1, omitted: [], state: { nodes: [] }, ...fields }).pausedBy).toEqual(owners);
});
