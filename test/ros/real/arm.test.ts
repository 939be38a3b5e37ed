import { rosArm } from 'missiontree/ros';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { armContract, OBJECT_AT } from '../../kinematics/arm-contract.js';
import { PORTER } from '../../kinematics/robots.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy } from './harness.js';

armContract('ROS 2', async () => {
  const namespace = newNamespace();
  const [ros] = await Promise.all([
    connect(namespace),
    rclpy('arm.py', namespace, [PORTER, `${OBJECT_AT}`, '1', 'parallel']),
  ]);
  const arm = rosArm(ros, { maxAgeMs: 20_000 });
  await arm.connect({ clock: ros.clock });
  return { arm, clock: ros.clock };
});

test('`run --ros` takes the robot from its topic, moves the arm and grips', async () => {
  const namespace = newNamespace();
  const cwd = folderWith({
    'grip.arms.yaml': 'arms: {arm: {tip: tool, gripper: {joint: finger}}}',
    'grip.xml': missionOf(`
      <Sequence>
        <MoveToPose goal="0.45;0;0.8;0;1;0;0"/>
        <AddObstacle object="ball" shape="sphere" size="${OBJECT_AT}" pose="0.45;0;0.8"/>
        <CloseGripper require_object="true"/>
        <MoveRelative translation="0;0.1;0"/>
        <TrackTarget goal="0.4;0.2;0.7" tolerance="0.005" period_ms="100"/>
        <GetObstaclePose object="ball" pose="{ball}"/>
      </Sequence>`),
  });
  await rclpy('arm.py', namespace, [PORTER, `${OBJECT_AT}`]);
  const run = missiontree(['run', 'grip.xml', '--ros', '--json', '--ros-args', '-r', `__ns:=${namespace}`], { cwd });
  expect(await run.exited, run.stderr).toBe(0);
  expect(JSON.parse(run.stdout).blackboard.ball.position).toEqual({
    x: expect.closeTo(0.4, 1),
    y: expect.closeTo(0.2, 1),
    z: expect.closeTo(0.7, 1),
  });
});
