// The nodes that Nav2's default trees do not reach on a free floor, each on its real server.
import { createExecutor } from 'missiontree';
import { navigation } from 'missiontree/navigation';
import { nav2Base } from 'missiontree/ros';
import { expect, onTestFinished, test } from 'vitest';
import { lengthOf } from '../../../src/navigation/path.js';
import { missionOf } from '../../run-tree.js';
import { rig } from './rig.js';

test('a mission uses the smoother, the costmaps and every behavior', async () => {
  const { stack, ros, base } = await rig({ moreServers: ['smoother_server'] });
  const executor = await createExecutor({
    clock: ros.clock,
    plugins: [navigation({ robots: { robot: nav2Base(ros) } })],
  });
  onTestFinished(() => executor.close());
  const run = async (nodes: string) => {
    const { status, reason, blackboard } = await executor.start(missionOf(`<Sequence>${nodes}</Sequence>`)).result;
    expect(status, `${reason}\n${stack.log}`).toBe('SUCCEEDED');
    return blackboard;
  };

  const { path, smooth, completed } = await run(`
    <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
    <ClearCostmapAroundRobot service_name="local_costmap/clear_around_local_costmap"/>
    <ComputePathThroughPoses goals="3;3;0|5;1;0" path="{path}"/>
    <IsPathValid path="{path}"/>
    <SmoothPath unsmoothed_path="{path}" smoothed_path="{smooth}" was_completed="{completed}"/>`);
  expect([completed, smooth.poses.length, lengthOf(smooth) < lengthOf(path)]).toEqual([true, path.poses.length, true]);

  const isAt = (x: number, y: number) => {
    const { position } = base.pose();
    expect(Math.hypot(position.x - x, position.y - y), JSON.stringify(position)).toBeLessThan(0.25);
  };
  await run('<DriveOnHeading dist_to_travel="1" speed="0.3"/><BackUp backup_dist="0.5" backup_speed="0.2"/>');
  isAt(1.5, 1);
  await run('<Spin spin_dist="1.57"/><DriveOnHeading dist_to_travel="0.5" speed="0.3"/>');
  isAt(1.5, 1.5);

  const joystick = ros.publisher('geometry_msgs/Twist', 'cmd_vel_teleop');
  const release = ros.publisher('std_msgs/Empty', 'preempt_teleop');
  const teleop = run('<AssistedTeleop time_allowance="60"/>');
  await stack.until(() => {
    joystick.publish({ linear: { x: 0.2 } });
    return base.pose().position.y > 2;
  });
  release.publish({});
  await teleop;
  await stack.until(() => base.speed() === 0);
});
