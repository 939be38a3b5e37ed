import { action, polledAction, UnknownOutcomeError } from 'missiontree';
import { expect, test } from 'vitest';
import { resourcesOf } from '../../src/tree/snapshot/resources.js';
import { missionOf, rig } from '../run-tree.js';

const tableOf = (executor) => executor.claimTable;
const blocked = (executor) => tableOf(executor).blocks.map(({ resource }) => resource);

test.each(['cancel', 'pause', 'suspend'])('what outstays its grace after %s is blocked from then on', async (stop) => {
  const Slow = action('Slow', { graceMs: 5000, repeatable: true, run: (_, { clock }) => clock.sleep(2000) });
  const { start, clock, executor } = await rig({ graceMs: 100, nodes: [Slow] });
  const alarms = [];
  executor.on('unknownOutcome', () => alarms.push([clock.now(), tableOf(executor).blocks]));
  const mission = start('<Parallel><Drive name="deaf" claims="arm" stopsIn="900"/><Slow/></Parallel>', { id: 'm' });
  await clock.sleep(10);
  const waiter = start('<Drive claims="arm"/>');
  mission[stop]();
  expect(await waiter.result).toMatchObject({ elapsedMs: 100, failure: { code: 'resource-blocked' } });
  const block = { resource: 'arm', missionId: 'm', path: 'deaf', reason: expect.stringContaining('within 100 ms') };
  expect(alarms).toEqual([[110, [block]]]);
  await clock.sleep(801);
  expect(blocked(executor)).toEqual([]);
  await mission.result;
  expect(executor.claims).toEqual([]);
});

test('a late word that the outcome is unknown is no evidence', async () => {
  const Lost = action('Lost', {
    claims: () => 'arm',
    run: (_, { clock }) => clock.sleep(500).then(() => Promise.reject(new UnknownOutcomeError('No answer.'))),
  });
  const { start, clock, executor } = await rig({ graceMs: 100, nodes: [Lost] });
  await start('<Lock resource="cell"><Timeout msec="10"><Lost/></Timeout></Lock>').result;
  executor.unblock('cell');
  await clock.sleep(1000);
  expect(tableOf(executor).blocks).toMatchObject([
    { resource: 'cell', reason: 'No answer.' },
    { resource: 'arm', reason: 'No answer.' },
  ]);
});

test('a lock stays blocked until the last of its overstayers has settled', async () => {
  const { start, clock, executor } = await rig({ graceMs: 100 });
  const both = '<Parallel><Drive stopsIn="200"/><Drive stopsIn="400"/></Parallel>';
  await start(`<Lock resource="cell"><Timeout msec="10">${both}</Timeout></Lock>`).result;
  await clock.sleep(200);
  expect(blocked(executor)).toEqual(['cell']);
  await clock.sleep(200);
  expect(executor.claims).toEqual([]);
});

test('an action that claims nothing blocks the name of its type', async () => {
  const { start, executor } = await rig();
  await start('<Work name="dose" ends="lost"/>').result;
  expect(executor.claims).toMatchObject([{ resource: 'Work', node: { path: 'dose' }, blocked: true }]);
  expect([executor.unblock('Work'), executor.claims]).toEqual([true, []]);
});

test('a polled action that was halted counts as cut off until it has stopped', async () => {
  const Hold = polledAction('Hold', {
    claims: () => 'gripper',
    poll: () => 'RUNNING',
    halt: ({ clock }) => clock.sleep(50),
  });
  const entries = [];
  const record = (mission) => void entries.push([mission.elapsedMs, resourcesOf(mission.snapshot()).cutOff.length]);
  const { start, clock } = await rig({ nodes: [Hold], journal: { record } });
  const mission = start('<Hold/>');
  await clock.sleep(10);
  await mission.cancel();
  expect(entries).toEqual([
    [0, 0],
    [0, 1],
    [10, 1],
    [60, 0],
  ]);
});

test('a stored block is put back', async () => {
  const { start, executor } = await rig();
  tableOf(executor).restoreBlocks([{ resource: 'arm', missionId: 'old', path: 'pick', reason: 'No answer.' }]);
  expect(executor.claims).toMatchObject([{ resource: 'arm', node: { path: 'pick' }, blocked: true }]);
  expect((await start('<Drive claims="arm"/>').result).reason).toContain('pick of mission old');
});

test('an interrupted mission keeps its locks until it is restored', async () => {
  const Hold = polledAction('Hold', { claims: () => 'gripper', repeatable: true, poll: () => 'RUNNING' });
  const xml =
    '<Lock resource="r1"><Parallel success_count="1"><Drive name="go" claims="base"/><Hold name="hold"/></Parallel></Lock>';
  const old = await rig({ nodes: [Hold] });
  const cut = old.start(xml, { id: 'carry' });
  await old.clock.sleep(10);
  const snapshot = cut.snapshot();
  expect(resourcesOf(snapshot)).toEqual({
    locked: ['r1'],
    cutOff: [
      { type: 'Drive', path: 'go', claimed: ['base'] },
      { type: 'Hold', path: 'hold', claimed: ['gripper'] },
    ],
  });
  await cut.suspend();
  expect(resourcesOf(cut.snapshot())).toEqual({ locked: ['r1'], cutOff: [] });

  const { start, executor, clock, log } = await rig({ nodes: [Hold] });
  tableOf(executor).reserve('carry', ['r1']);
  const waiter = start('<Drive name="patrol" claims="r1;lidar"/>');
  const hasty = await start('<Lock resource="r1" wait="false"><Drive/></Lock>').result;
  expect(hasty.reason).toContain('"r1" is held by mission carry, which is interrupted');
  await clock.sleep(500);
  await executor.restore(missionOf(xml), snapshot);
  await waiter.result;
  expect(log).toEqual(['500 go start', '600 go done', '600 patrol start', '700 patrol done']);
});
