import { createExecutor } from 'missiontree';
import { readMission } from 'missiontree/host';
import { navigation, planarPose, yawOf } from 'missiontree/navigation';
import { nav2Base, navigatorServer, rosPlugin } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { toPoseStamped } from '../../src/ros/messages/pose.js';
import { floorPlan } from '../navigation/floor-plans.js';
import { describeMobileBase } from '../navigation/mobile-base-contract.js';
import { missionOf } from '../run-tree.js';
import { nav2Types, standInNav2 } from './stand-in/nav2.js';
import { StandInRos } from './stand-in/network.js';

const room = { map: floorPlan([-4, -4, 8, 8]), battery: { level: 0.5 } };
const replanning = await readMission('test/ros/fixtures/replanning.xml');
const NAVIGATE = 'nav2_msgs/action/NavigateToPose';

async function rig(release, { navigates = true, navigator = false } = {}) {
  const network = new StandInRos(nav2Types(release));
  const server = network.node('nav2', { namespace: '/r1' });
  const robot = await standInNav2(server, room, { navigates });
  const ros = network.node();
  const base = nav2Base(ros, { namespace: 'r1' });
  const plugins = [rosPlugin(ros), navigation({ robots: { r1: base } })];
  if (navigator) plugins.push(navigatorServer(ros, { tree: replanning, base }));
  const executor = await createExecutor({ clock: ros.clock, plugins });
  return { network, clock: network.clock, server, robot, ros, base, executor };
}

for (const release of ['humble', 'jazzy'] as const) {
  describeMobileBase(`Nav2 ${release}, on the stand-in for ROS,`, async () => {
    const network = new StandInRos(nav2Types(release));
    await standInNav2(network.node('nav2'), room);
    return { base: nav2Base(network.node()), clock: network.clock, hasErrorCodes: release === 'jazzy' };
  });
}

describe('Nav2, on the stand-in for ROS', () => {
  test.each([
    ['jazzy', 204, 0],
    ['humble', 200, 4],
  ])(
    "an abort by %s's planner writes the code %i, after which %i recoveries run",
    async (release, code, recoveries) => {
      const { executor } = await rig(release);
      const { status, blackboard } = await executor.start(replanning, { blackboard: { goal: '50;50;0' } }).result;
      expect([status, blackboard.compute_path_error_code, blackboard.number_recoveries ?? 0]).toEqual([
        'FAILED',
        code,
        recoveries,
      ]);
    },
  );

  test('after a crash, the goal that replaced the journaled one is canceled before the mission goes on', async () => {
    const { network, clock, ros, executor, robot } = await rig('jazzy');
    const mission = executor.start(replanning, { blackboard: { goal: '3.5;3.5;0' } });
    await clock.sleep(3000);
    const snapshot = mission.snapshot();
    network.cut(ros);
    const again = network.node('again');
    const plugins = [rosPlugin(again), navigation({ robots: { r1: nav2Base(again, { namespace: 'r1' }) } })];
    const restarted = await createExecutor({ clock, plugins });
    expect(robot.base.speed()).toBeGreaterThan(0);
    const restored = await restarted.restore(replanning, snapshot);
    expect(robot.base.speed()).toBe(0);
    expect((await restored.result).status).toBe('SUCCEEDED');
  });

  test('the first tick has its readings, and those of a dead robot are not trusted', async () => {
    const { executor, robot, base, clock } = await rig('jazzy');
    const guards = '<Sequence><GetCurrentPose/><Inverter><IsBatteryLow min_battery="0.2"/></Inverter></Sequence>';
    expect((await executor.start(missionOf(guards)).result).status).toBe('SUCCEEDED');
    robot.stop();
    await clock.sleep(11_000);
    expect([base.pose(), base.battery(), base.speed()]).toEqual([undefined, undefined, 0]);
  });

  test('a goal with no heading gets that of the line to it', async () => {
    const { executor, robot } = await rig('jazzy');
    await executor.start(missionOf('<NavigateToPose goal="0;-2"/>')).result;
    expect(yawOf(robot.base.pose().orientation)).toBeCloseTo(-Math.PI / 2, 0);
  });

  test('as the navigator, a tree takes a new goal without braking, and reports codes', async () => {
    const { network, clock, robot } = await rig('jazzy', { navigates: false, navigator: true });
    const client = network.node('rviz').action(NAVIGATE, 'navigate_to_pose');
    const goal = (x, y) => ({ pose: toPoseStamped(planarPose(x, y, 0)) });
    const left = [];
    const first = client.send(goal(3, 0), { onFeedback: (now) => left.push(now.distance_remaining) });
    await clock.sleep(2000);
    const second = client.send(goal(3, 1));
    expect((await first).status).toBe('aborted');
    await clock.sleep(1000);
    expect(robot.base.speed()).toBeGreaterThan(0.3);
    expect((await second).status).toBe('succeeded');
    expect(robot.base.pose().position.y).toBeCloseTo(1, 0);
    expect(left[0]).toBeCloseTo(3, 0);
    expect(await client.send(goal(50, 50))).toMatchObject({ status: 'aborted', result: { error_code: 204 } });
    await expect(client.send({ ...goal(0, 0), behavior_tree: 'other.xml' })).rejects.toMatchObject({
      code: 'goal-refused',
    });
  });
});
