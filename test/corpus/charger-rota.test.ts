import { createExecutor, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { checkRota, RotaFollower, readRota, scheduling } from 'missiontree/scheduling';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { corpusPath } from './corpus-path.js';

const MINUTE = 60_000;
const rota = () => readRota(corpusPath('corpus/schedules/test_charging_schedule.yaml'));
const [first, second] = ['tinyRobot1_charger', 'tinyRobot2_charger'];
const expectedAt = (minute) =>
  ({ 1: [second, first], 2: ['hardware_2', first], 3: ['hardware_2', 'supplies'] })[minute % 1440] ?? [first, second];
const waypointsOf = (follower) => follower.assignments().map(({ waypoint }) => waypoint);

test("Open-RMF's rota is right at every minute of two days, also when started at that minute", async () => {
  const [read, clock] = [await rota(), new VirtualClock()];
  const sinceStart = new RotaFollower(read, { clock });
  expect(checkRota(read)).toEqual([]);
  for (let minute = 0; minute < 2 * 1440; minute++) {
    for (const ms of [MINUTE - 1, 1]) {
      expect([minute, waypointsOf(sinceStart)]).toEqual([minute, expectedAt(minute)]);
      expect([minute, waypointsOf(new RotaFollower(read, { clock }))]).toEqual([minute, expectedAt(minute)]);
      await clock.sleep(ms);
    }
  }
});

test('a mission sends a robot to its charger by it', async () => {
  const clock = new VirtualClock({ startAt: MINUTE + 1 });
  const base = simulatedBase();
  const locations = { [first]: [1, 0, 0], [second]: [0, 3, 0] };
  const plugins = [
    navigation({ robots: { tinyRobot1: base }, locations }),
    scheduling({ rota: new RotaFollower(await rota(), { clock }) }),
  ];
  const executor = await createExecutor({ clock, plugins });
  const xml = missionOf(
    '<Sequence><GetAssignedCharger robot="tinyRobot1" waypoint="{to}"/><NavigateToPose goal="{to}"/></Sequence>',
  );
  expect((await executor.start(xml).result).status).toBe('SUCCEEDED');
  const { x, y } = base.pose().position;
  expect(Math.hypot(x, y - 3)).toBeLessThan(0.3);
  await executor.close();
});
