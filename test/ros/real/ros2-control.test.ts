import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createExecutor } from 'missiontree';
import { kinematics } from 'missiontree/kinematics';
import { rosArm } from 'missiontree/ros';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { PORTER, porter, porterArm } from '../../kinematics/robots.js';
import { missionOf } from '../../run-tree.js';
import { connect, newNamespace, rclpy, start, until } from './harness.js';

const JOINTS = porterArm.joints.map(({ name }) => name);
/** The pan's limit, in rad/s. */
const TOP_SPEED = 1.5;
const turn = (angle) => `<MoveJoints joints="shoulder_pan=${angle};shoulder_lift=${angle / 6}"/>`;

/** Starts ros2_control's controller manager with mock hardware, and its own trajectory controller. */
async function ros2Control(ros, namespace) {
  const interfaces =
    '<command_interface name="position"/><state_interface name="position"/><state_interface name="velocity"/>';
  const hardware = `<ros2_control name="mock" type="system">
    <hardware><plugin>mock_components/GenericSystem</plugin><param name="calculate_dynamics">true</param></hardware>
    ${JOINTS.map((name) => `<joint name="${name}">${interfaces}</joint>`).join('')}</ros2_control>`;
  const types = {
    joint_state_broadcaster: { type: 'joint_state_broadcaster/JointStateBroadcaster' },
    joint_trajectory_controller: { type: 'joint_trajectory_controller/JointTrajectoryController' },
  };
  const parameters = {
    robot_description: readFileSync(PORTER, 'utf8').replace('</robot>', `${hardware}</robot>`),
    update_rate: 100,
    ...types,
    joints: JOINTS,
    command_interfaces: ['position'],
    state_interfaces: ['position', 'velocity'],
  };
  const cwd = folderWith({ 'control.yaml': JSON.stringify({ '/**': { ros__parameters: parameters } }) });
  const prefix = execFileSync('ros2', ['pkg', 'prefix', 'controller_manager'], { encoding: 'utf8' }).trim();
  const args = ['--ros-args', '--params-file', 'control.yaml', '-r', `__ns:=${namespace}`];
  start(join(prefix, 'lib/controller_manager/ros2_control_node'), args, { cwd });
  const ask = async (type, service, request) => {
    const { ok } = await ros
      .service(`controller_manager_msgs/srv/${type}`, `controller_manager/${service}`)
      .call(request);
    expect(ok, service).toBe(true);
  };
  for (const name of Object.keys(types)) {
    await ask('LoadController', 'load_controller', { name });
    await ask('ConfigureController', 'configure_controller', { name });
  }
  await ask('SwitchController', 'switch_controller', { activate_controllers: Object.keys(types), strictness: 2 });
}

/** `cycles` has the pan and the lift after each cycle of the controller. Mock hardware is wherever it was last told to be. */
async function rig(startController) {
  const namespace = newNamespace();
  const ros = await connect(namespace);
  await startController(ros, namespace);
  const cycles = [];
  const hear = ({ header: { stamp }, name, position }) =>
    cycles.push({
      time: stamp.sec + stamp.nanosec / 1e9,
      pan: position[name.indexOf('shoulder_pan')],
      lift: position[name.indexOf('shoulder_lift')],
    });
  ros.subscribe('sensor_msgs/msg/JointState', 'joint_states', hear, { depth: 1000 });
  const driver = rosArm(ros, { robot: porter, maxAgeMs: 20_000 });
  const executor = await createExecutor({
    clock: ros.clock,
    plugins: [kinematics({ arms: { arm: { driver, tip: 'tool' } } })],
  });
  onTestFinished(() => executor.close());
  const pan = () => driver.positions().shoulder_pan;
  /** Does something to a mission when the pan passes an angle, and gives the steps of the pan from then until rest. */
  const during = async (mission, angle, act) => {
    await until(() => pan() > angle);
    const from = pan();
    await act(mission);
    const [stopped, stoppedAt] = [pan(), Date.now() / 1000];
    await until(() => cycles.at(-1)?.time > stoppedAt + 0.3);
    expect(cycles.at(-1).pan).toBeCloseTo(stopped, 2);
    const first = cycles.findLastIndex(({ pan }) => pan <= from) + 1;
    for (const { pan, lift } of cycles) expect(lift).toBeCloseTo(pan / 6, 3);
    // A cycle reports the command of the one before it, which has its own jitter. That one's report may be missing.
    const commandedAt = (i) =>
      cycles[i - 1].time + 0.01 * Math.max(Math.round((cycles[i].time - cycles[i - 1].time) / 0.01) - 1, 0);
    return cycles.slice(first).map(({ pan }, i) => ({
      step: pan - cycles[first + i - 1].pan,
      took: commandedAt(first + i) - commandedAt(first + i - 1),
    }));
  };
  return { start: (root) => executor.start(missionOf(root)), pan, during };
}

test('on ros2_control’s own controller, an arm is moved, paused and canceled along its path', async () => {
  const { start, pan, during } = await rig(ros2Control);
  expect([(await start(turn(-3)).result).status, pan()]).toEqual(['SUCCEEDED', expect.closeTo(-3, 6)]);

  const paused = start(turn(0));
  const pausing = await during(paused, -2.2, (mission) => mission.pause());
  expect(pan()).toBeLessThan(-1);
  paused.resume();
  expect([(await paused.result).status, pan()]).toEqual(['SUCCEEDED', expect.closeTo(0, 6)]);

  const canceled = start(turn(3));
  const canceling = await during(canceled, 0.8, (mission) => mission.cancel());
  expect([canceled.status, pan() < 2]).toEqual(['CANCELED', true]);

  for (const steps of [pausing, canceling]) {
    // A cancel of the goal would hold the position at once. Braking from full speed takes 0.375 rad.
    expect(steps.reduce((sum, { step }) => sum + step, 0)).toBeGreaterThan(0.3);
    for (const { step, took } of steps)
      expect(Math.abs(step)).toBeLessThanOrEqual(1.02 * TOP_SPEED * Math.max(took, 0.01));
  }
});

test.each([0.1, 0.25, 0.5, 0.9, 1])(
  'on a stand-in at a speed of %d, no command of a stop is a cycle’s travel from the joint',
  async (scale) => {
    const { start, during } = await rig((_, namespace) => rclpy('arm.py', namespace, [PORTER, '0', `${scale}`]));
    const steps = await during(start(turn(3)), 0.6, (mission) => mission.cancel());
    const travel = scale * TOP_SPEED * 0.02;
    expect(Math.max(...steps.map(({ step }) => Math.abs(step)))).toBeLessThanOrEqual(1.02 * travel);
  },
);
