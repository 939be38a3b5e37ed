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
  'sensor_msgs/msg/JointState': 'string[] name, float64[] position, float64[] velocity, float64[] effort',
  'trajectory_msgs/msg/JointTrajectoryPoint':
    'float64[] positions, float64[] velocities, builtin_interfaces/Duration time_from_start',
  'trajectory_msgs/msg/JointTrajectory': 'string[] joint_names, JointTrajectoryPoint[] points',
  'control_msgs/action/FollowJointTrajectory': `trajectory_msgs/JointTrajectory trajectory --- int32 error_code,
    string error_string --- trajectory_msgs/JointTrajectoryPoint desired`,
  'control_msgs/msg/GripperCommand': 'float64 position, float64 max_effort',
  'control_msgs/action/GripperCommand':
    'GripperCommand command --- float64 position, bool stalled, bool reached_goal ---',
  'control_msgs/action/ParallelGripperCommand':
    'sensor_msgs/JointState command --- sensor_msgs/JointState state, bool stalled, bool reached_goal ---',
};
const PERIOD_MS = 10;

/** Stands in for the controllers of a porter. `faults` can be changed at any time. */
function controllers(network, faults) {
  const { clock } = network;
  const node = network.node('controllers');
  const joints = { ...Object.fromEntries(porterArm.joints.map(({ name }) => [name, 0])), ...START };
  const states = node.publisher('sensor_msgs/msg/JointState', 'joint_states');
  let timer: Timer;
  const [before, speeds] = [{ ...joints }, {}];
  /** The speed of the pan in each cycle. */
  faults.speeds = [];
  const nextCycle = () => clock.sleep(PERIOD_MS - ((clock.now() + 1) % PERIOD_MS));
  const publish = () => {
    for (const name of Object.keys(joints)) speeds[name] = (1000 * (joints[name] - before[name])) / PERIOD_MS;
    Object.assign(before, joints);
    faults.speeds.push(speeds.shoulder_pan);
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
    async execute({ trajectory: { joint_names: jointNames, points } }, { id, signal }) {
      if (!active) await clock.sleep(faults.startsLateMs ?? 0);
      active = id;
      const given = points.map((point) => ({ ...point, time: toMilliseconds(point.time_from_start) / 1000 }));
      // As Jazzy's controller does, it goes to a point at time 0 at once, and to a later one from the measured state.
      const measured = {
        time: 0,
        positions: jointNames.map((name) => joints[name]),
        velocities: jointNames.map((name) => (faults.reportsNoVelocity ? 0 : (speeds[name] ?? 0))),
      };
      const trajectory = { jointNames, points: given[0].time > 0 ? [measured, ...given] : given };
      try {
        await nextCycle();
        for (let time = 0; active === id; await nextCycle()) {
          if (signal.aborted) return { status: 'canceled', result: {} };
          if (time > faults.abortsAfter)
            return { status: 'aborted', result: { error_code: -4, error_string: 'Off the path.' } };
          time += ((faults.scale ?? 1) * PERIOD_MS) / 1000;
          sampleTrajectory(trajectory, time).positions.forEach((value, j) => {
            joints[jointNames[j]] = value;
          });
          if (time >= trajectory.points.at(-1).time) return { status: 'succeeded', result: {} };
        }
      } finally {
        if (active === id) active = undefined;
      }
      return { status: 'aborted', result: { error_code: -1 } };
    },
  });
  const gripper = faults.parallelGripper ? 'ParallelGripperCommand' : 'GripperCommand';
  node.serveAction(`control_msgs/action/${gripper}`, 'gripper_controller/gripper_cmd', {
    async execute({ command }, { signal }) {
      const [asked] = [command.position].flat();
      const end = Math.max(asked, OBJECT_AT);
      while (joints.finger !== end && !signal.aborted) {
        joints.finger =
          Math.abs(end - joints.finger) < 5e-4 ? end : joints.finger + 4e-4 * Math.sign(end - joints.finger);
        await clock.sleep(PERIOD_MS);
      }
      const stalled = !signal.aborted && end !== asked;
      return {
        status: signal.aborted ? 'canceled' : stalled ? 'aborted' : 'succeeded',
        result: {
          ...(faults.parallelGripper ? { state: { position: [joints.finger] } } : { position: joints.finger }),
          stalled,
        },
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

for (const [name, faults] of Object.entries({
  'the stand-in for ROS': {},
  'a stand-in at 80% speed, with a parallel gripper': { scale: 0.8, parallelGripper: true },
})) {
  armContract(name, async () => {
    const { arm, clock } = await rig({ ...faults });
    await arm.connect({ clock });
    return { arm, clock };
  });
}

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
    expect(Math.max(...faults.speeds)).toBeLessThan(1.51);
  });

  const scalings = [0.1, 0.25, 0.5, 0.9, 1].flatMap((scale) => [
    { scale, reportsNoVelocity: false },
    { scale, reportsNoVelocity: true },
  ]);
  test.each(scalings)('a stop neither jumps nor turns back on a controller with %o', async (controller) => {
    const faults = { ...controller };
    const during = ({ mission, clock }) => clock.setTimer(1000 / faults.scale - 997, () => mission.cancel());
    const { status, arm, network, elapsedMs } = await run(TURN, faults, { during });
    expect([status, network.cancels.length]).toEqual(['CANCELED', 0]);
    expect(Math.max(...faults.speeds)).toBeLessThan(1.03 * 1.5 * faults.scale);
    expect(Math.min(...faults.speeds)).toBeGreaterThanOrEqual(0);
    // It was at 1.125 rad. At full speed the stop takes 0.375 rad, and at half speed a quarter of that.
    expect(arm.positions().shoulder_pan).toBeCloseTo(1.125 + 0.375 * faults.scale ** 2, 1.2);
    expect(elapsedMs - 1000 / faults.scale).toBeLessThan(1300);
  });

  test('a controller whose speed is turned to 0 is canceled', async () => {
    const during = async ({ mission, clock, faults }) => {
      faults.scale = 0;
      await clock.sleep(100);
      mission.cancel();
    };
    const { status, network } = await run(TURN, {}, { during });
    expect([status, network.cancels.length]).toEqual(['CANCELED', 1]);
  });

  test('a pause at a quarter of the speed leaves out no waypoint', async () => {
    const faults = { scale: 0.25 };
    const during = async ({ mission, clock }) => {
      await clock.sleep(2000);
      await mission.pause();
      mission.resume();
    };
    const root = '<MoveThroughJoints waypoints="shoulder_pan=1 | shoulder_pan=0 | shoulder_pan=0.5"/>';
    expect((await run(root, faults, { during })).status).toBe('SUCCEEDED');
    const travelled = faults.speeds.reduce((sum, speed) => sum + (Math.abs(speed) * PERIOD_MS) / 1000, 0);
    expect(travelled).toBeCloseTo(2.5, 2);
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

  test.each([1, 0.25])(
    'a target is tracked through a stream of goals, without a jump at a speed of %d',
    async (scale) => {
      const goal = porterArm.forward([0.5, 0.5, 1, 0, 1, 0]).position;
      const root = `<Sequence><MoveJoints joints="0;0.2;1.4;0;1.5;0"/><TrackTarget goal="${Object.values(goal).join(';')}" tolerance="0.002"/></Sequence>`;
      const faults = { scale };
      expect((await run(root, faults)).status).toBe('SUCCEEDED');
      expect(Math.max(...faults.speeds.map(Math.abs))).toBeLessThan(1.5 * scale);
    },
  );
});
