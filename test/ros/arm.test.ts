import { readFileSync } from 'node:fs';
import { createExecutor } from 'missiontree';
import { kinematics, sampleTrajectory, withJointLimits } from 'missiontree/kinematics';
import { rosArm } from 'missiontree/ros';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toMilliseconds } from '../../src/ros/messages/time.js';
import type { Timer } from '../../src/tree/clock.js';
import { armContract, OBJECT_AT, START } from '../kinematics/arm-contract.js';
import { PORTER, porterArm } from '../kinematics/robots.js';
import { missionOf } from '../run-tree.js';
import { StandInRos } from './stand-in/network.js';

const TYPES = {
  'sensor_msgs/msg/JointState': 'string[] name, float64[] position, float64[] velocity',
  'trajectory_msgs/msg/JointTrajectoryPoint':
    'float64[] positions, float64[] velocities, builtin_interfaces/Duration time_from_start',
  'trajectory_msgs/msg/JointTrajectory': 'string[] joint_names, JointTrajectoryPoint[] points',
  'control_msgs/action/FollowJointTrajectory': `trajectory_msgs/JointTrajectory trajectory --- int32 error_code,
    string error_string --- trajectory_msgs/JointTrajectoryPoint desired`,
  'control_msgs/msg/GripperCommand': 'float64 position, float64 max_effort',
  'control_msgs/action/GripperCommand':
    'GripperCommand command --- float64 position, bool stalled, bool reached_goal ---',
};
const PERIOD_MS = 10;

/** Stands in for the controllers of a porter. `faults` can be changed at any time. */
function controllers(network, faults) {
  const { clock } = network;
  const node = network.node('controllers');
  const joints = { ...Object.fromEntries(porterArm.joints.map(({ name }) => [name, 0])), ...START };
  const states = node.publisher('sensor_msgs/msg/JointState', 'joint_states');
  let timer: Timer;
  const publish = () => {
    const velocity = faults.creeps ? Object.keys(joints).map(() => 0.3) : [];
    if (!faults.silent) states.publish({ name: Object.keys(joints), position: Object.values(joints), velocity });
    timer = clock.setTimer(PERIOD_MS, publish);
  };
  publish();
  onTestFinished(() => timer.cancel());
  const { urdf = readFileSync(PORTER, 'utf8') } = faults;
  if (urdf)
    node
      .publisher('std_msgs/msg/String', 'robot_description', { durability: 'transient_local' })
      .publish({ data: urdf });

  let active: string | undefined;
  node.serveAction('control_msgs/action/FollowJointTrajectory', 'joint_trajectory_controller/follow_joint_trajectory', {
    accepts: () => !(faults.oneAtATime && active),
    async execute({ trajectory: { joint_names: jointNames, points } }, { id, signal, feedback }) {
      if (!active) await clock.sleep(faults.startsLateMs ?? 0);
      active = id;
      const trajectory = {
        jointNames,
        points: points.map((point) => ({ ...point, time: toMilliseconds(point.time_from_start) / 1000 })),
      };
      for (const began = clock.now(); active === id; await clock.sleep(PERIOD_MS)) {
        const time = (clock.now() - began) / 1000;
        if (signal.aborted) return { status: 'canceled', result: {} };
        if (time > faults.abortsAfter)
          return { status: 'aborted', result: { error_code: -4, error_string: 'Off the path.' } };
        sampleTrajectory(trajectory, time).positions.forEach((value, j) => {
          faults.largestStep = Math.max(faults.largestStep ?? 0, Math.abs(value - joints[jointNames[j]]));
          joints[jointNames[j]] = value;
        });
        feedback({ desired: { time_from_start: time } });
        if (time >= trajectory.points.at(-1).time) active = undefined;
        if (!active) return { status: 'succeeded', result: {} };
      }
      return { status: 'aborted', result: { error_code: -1 } };
    },
  });
  node.serveAction('control_msgs/action/GripperCommand', 'gripper_controller/gripper_cmd', {
    async execute({ command }, { signal }) {
      const end = Math.max(command.position, OBJECT_AT);
      while (joints.finger !== end && !signal.aborted) {
        joints.finger =
          Math.abs(end - joints.finger) < 5e-4 ? end : joints.finger + 4e-4 * Math.sign(end - joints.finger);
        await clock.sleep(PERIOD_MS);
      }
      const stalled = !signal.aborted && end !== command.position;
      return {
        status: signal.aborted ? 'canceled' : stalled ? 'aborted' : 'succeeded',
        result: { position: joints.finger, stalled },
      };
    },
  });
  return node;
}

async function rig(faults = {}, options = {}) {
  const network = new StandInRos(TYPES);
  const server = controllers(network, faults);
  return { network, server, clock: network.clock, arm: rosArm(network.node(), options) };
}

armContract('the stand-in for ROS', async () => {
  const { arm, clock } = await rig();
  await arm.connect({ clock });
  return { arm, clock };
});

describe('a mission on the stand-in for ROS', () => {
  async function run(root, faults = {}, { during = (_) => {}, ...options } = {}) {
    const parts = await rig(faults, options);
    const { arm, clock } = parts;
    const executor = await createExecutor({
      clock,
      plugins: [kinematics({ arms: { arm: { driver: arm, tip: 'tool' } } })],
    });
    const mission = executor.start(missionOf(root));
    clock.setTimer(1000, () => during({ ...parts, mission, faults }));
    return { ...parts, ...(await mission.result) };
  }
  const TURN = '<MoveJoints joints="shoulder_pan=3"/>';
  const cancel = { during: ({ mission }) => mission.cancel() };

  test('takes the robot from the topic, adapted', async () => {
    const adapt = (robot) => withJointLimits(robot, { shoulder_pan: { upper: 2 } });
    expect((await run(TURN)).status).toBe('SUCCEEDED');
    expect((await run(TURN, {}, { adapt })).failure.code).toBe('joint-limit');
  });

  test.each([
    [{ urdf: '' }, /No URDF came on \/robot_description .* robot_state_publisher/],
    [{ urdf: '<robot><xacro:arm/></robot>' }, /\/robot_description:1:8 error xacro/],
    [{ silent: true }, /No recent position of shoulder_pan, .* on \/joint_states/],
    [{ abortsAfter: 0.5 }, /error code -4: Off the path/],
  ])('fails with the cause (%#)', async (faults, message) => {
    expect((await run(TURN, faults)).failure.message).toMatch(message);
  });

  test('an old reading is no data, for a condition too', async () => {
    const root = '<Sequence><Sleep msec="3000"/><IsReachable goal="0.4;0;0.8"/></Sequence>';
    expect((await run(root)).status).toBe('SUCCEEDED');
    expect(
      (await run(root, {}, { during: ({ faults }) => Object.assign(faults, { silent: true }) })).failure.code,
    ).toBe('no-data');
  });

  test('the stop joins the motion where a controller that began late really is', async () => {
    const faults = { startsLateMs: 300 };
    expect((await run(TURN, faults, cancel)).status).toBe('CANCELED');
    expect(faults.largestStep).toBeLessThan(0.04);
  });

  test('a controller that refuses the stop is canceled', async () => {
    const { status, arm, network } = await run(TURN, { oneAtATime: true }, cancel);
    expect([status, network.cancels.length]).toEqual(['CANCELED', 1]);
    expect(arm.positions().shoulder_pan).toBeLessThan(1.3);
  });

  test.each([
    ['vanishes', ({ network, server }) => network.cut(server)],
    ['ends the goal while the arm moves on', ({ faults }) => Object.assign(faults, { creeps: true })],
  ])('the outcome is unknown if the controller %s', async (_, during) => {
    expect((await run(`<Fallback>${TURN}<AlwaysSuccess/></Fallback>`, {}, { during })).failure.code).toBe(
      'unknown-outcome',
    );
  });

  test('an absent controller is a plain failure', async () => {
    expect((await run(TURN, {}, { trajectoryAction: 'nobody' })).failure.code).toBe('server-absent');
  });

  test('a target is tracked through a stream of goals', async () => {
    const goal = porterArm.forward([0.5, 0.5, 1, 0, 1, 0]).position;
    const root = `<Sequence><MoveJoints joints="0;0.2;1.4;0;1.5;0"/><TrackTarget goal="${Object.values(goal).join(';')}" tolerance="0.002"/></Sequence>`;
    expect((await run(root)).status).toBe('SUCCEEDED');
  });
});
