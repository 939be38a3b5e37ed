import { createExecutor } from 'missiontree';
import { readMission } from 'missiontree/host';
import { navigation, planarPose, yawOf } from 'missiontree/navigation';
import { nav2Base, rosPlugin } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { floorPlan } from '../navigation/floor-plans.js';
import { describeMobileBase } from '../navigation/mobile-base-contract.js';
import { missionOf } from '../run-tree.js';
import { nav2Types, standInNav2 } from './stand-in/nav2.js';
import { StandInRos } from './stand-in/network.js';

const room = { map: floorPlan([-4, -4, 8, 8]), battery: { level: 0.5 } };
const replanning = await readMission('test/ros/fixtures/replanning.xml');

async function rig(release) {
  const network = new StandInRos(nav2Types(release));
  const server = network.node('nav2', { namespace: '/r1' });
  const robot = await standInNav2(server, room);
  const ros = network.node();
  const base = nav2Base(ros, { namespace: 'r1' });
  const plugins = [rosPlugin(ros), navigation({ robots: { r1: base } })];
  const executor = await createExecutor({ clock: ros.clock, plugins });
  return { network, clock: network.clock, server, robot, ros, base, executor };
}

for (const release of ['humble', 'jazzy', 'lyrical'] as const) {
  describeMobileBase(`Nav2 ${release}, on the stand-in for ROS,`, async () => {
    const network = new StandInRos(nav2Types(release));
    await standInNav2(network.node('nav2'), room);
    return { base: nav2Base(network.node()), clock: network.clock, hasErrorCodes: release !== 'humble' };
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

  test.each([
    ['its own', 'r1/battery_status'],
    ["Nav2's", '/battery_status'],
  ])('a battery in percent on %s topic is compared as it comes, and 1%% is not full', async (_, topic) => {
    const network = new StandInRos(nav2Types('jazzy'));
    const ros = network.node();
    const plugins = [navigation({ robots: { r1: nav2Base(ros, { namespace: 'r1' }) } })];
    const executor = await createExecutor({ clock: ros.clock, plugins });
    const lowAt = async (percentage, min) => {
      ros.publisher('sensor_msgs/BatteryState', topic).publish({ percentage });
      await ros.clock.sleep(10);
      return (await executor.start(missionOf(`<IsBatteryLow min_battery="${min}"/>`)).result).status === 'SUCCEEDED';
    };
    expect([await lowAt(80, 20), await lowAt(80, 0.2), await lowAt(15, 20), await lowAt(1, 0.2)]).toEqual([
      false,
      false,
      true,
      true,
    ]);
  });

  test.each([
    ['jazzy', 100],
    ['lyrical', 107],
  ])('a controller that is slow to acknowledge writes what %s does: %i', async (release, code) => {
    const { network, server, executor } = await rig(release);
    network.delay(server, 300);
    const tree = '<FollowPath path="0;0;0|1;0;0" server_timeout="100" error_code_id="{code}"/>';
    expect(await executor.start(missionOf(tree)).result).toMatchObject({
      failure: { code: 'server-slow' },
      blackboard: { code },
    });
  });

  test('with no server up, the default tree fails at once and says why', async () => {
    const ros = new StandInRos(nav2Types('humble')).node();
    const executor = await createExecutor({
      clock: ros.clock,
      plugins: [navigation({ robots: { r1: nav2Base(ros) } })],
    });
    const { reason, elapsedMs } = await executor.start(replanning, { blackboard: { goal: '1;1;0' } }).result;
    expect([reason, elapsedMs]).toEqual([expect.stringMatching(/compute_path_to_pose .* lifecycle manager/), 5000]);
  });

  test('what the installed messages cannot say is refused, and a clear that is answered with no has failed', async () => {
    const { executor, server } = await rig('lyrical');
    server.serveService('nav2_msgs/ClearEntireCostmap', 'stuck', () => ({ success: false }));
    const codeOf = async (tree) => (await executor.start(missionOf(tree)).result).failure?.code;
    expect(await codeOf('<ComputePathToPose goal="2;0;0" viapoints="1;1;0"/>')).toBe('unsupported');
    expect(await codeOf('<ClearEntireCostmap service_name="stuck"/>')).toBe('service-failed');
    expect(
      await codeOf('<ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>'),
    ).toBeUndefined();
  });

  test('a pose is fixed by where its frame was at its stamp, for ten seconds', async () => {
    const { executor, base, clock, robot } = await rig('jazzy');
    executor.start(missionOf('<NavigateToPose goal="3;0;0"/>'));
    await clock.sleep(2050);
    const [stampedAt, { x }] = [clock.date(), robot.base.pose().position];
    const ahead = () => base.inGlobalFrame({ ...planarPose(1, 0, 0), frame: 'base_link', stampedAt });
    await clock.sleep(5000);
    expect(ahead()).toMatchObject({ frame: 'map', position: { x: expect.closeTo(x + 1, 1) } });
    await clock.sleep(6000);
    expect(ahead()).toBeUndefined();
  });

  test('a service that a node offers says so when nobody answers', async () => {
    const { base, server } = await rig('lyrical');
    const pause = server.service('std_srvs/Trigger', 'pause');
    const withdraw = base.offer('pause', () => undefined);
    expect((await pause.call()).success).toBe(true);
    withdraw();
    expect(await pause.call()).toEqual({ success: false, message: 'No mission that serves this is running.' });
  });
});
