import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { planarPose } from 'missiontree/navigation';
import { nav2Base } from 'missiontree/ros';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { toPoseStamped } from '../../../src/ros/messages/pose.js';
import { describeMobileBase } from '../../navigation/mobile-base-contract.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy, ros2, rosNode, until } from './harness.js';

const namespace = newNamespace();
const ros = await connect('', { shared: true });
const nav2 = await rclpy('nav2.py', namespace, [], { shared: true });
afterAll(() => Promise.all([ros.close(), nav2.stop()]));

/** Which nav2_msgs is sourced. Run the suite once with each. */
const { release } = nav2Base(ros);
const hasErrorCodes = release !== 'humble';

async function tell(command: string) {
  nav2.stdout = '';
  nav2.write(command);
  await nav2.says(/^done/m);
}

describeMobileBase(`Nav2's interfaces of ${release}, served by rclpy,`, async () => {
  const base = nav2Base(ros, { namespace });
  await Promise.all([tell('reset'), base.connect({ name: 'r1', clock: ros.clock })]);
  await until(() => base.pose() && Math.hypot(base.pose().position.x, base.pose().position.y) < 1e-9);
  return { base, clock: ros.clock, hasErrorCodes };
});

test("after the thread was busy, a goal's result does not overtake its feedback and the robot's pose", async () => {
  const base = nav2Base(ros, { namespace });
  await Promise.all([tell('reset'), base.connect({ name: 'r1', clock: ros.clock })]);
  const left = [];
  const onFeedback = ({ distance_remaining }) => {
    if (left.push(distance_remaining) === 10) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
  };
  await ros
    .action('nav2_msgs/NavigateToPose', `${namespace}/navigate_to_pose`)
    .run({ pose: '1.5;0;0' }, { onFeedback });
  expect([left.at(-1) < 0.06, base.pose().position.x]).toEqual([true, expect.closeTo(1.5)]);
});

describe(`ros2 action send_goal, with ${release}'s nav2_msgs`, () => {
  let node = null;
  beforeAll(async () => {
    node = await rosNode(namespace, [], { shared: true });
  });
  afterAll(() => node.stop());

  async function sendGoal(mission_plan: string) {
    await tell('reset');
    const goal = JSON.stringify({ mission_plan: { mission_plan } });
    const action = [`${namespace}/missiontree/execute_mission`, 'missiontree_interfaces/action/ExecuteMission'];
    return ros2(['action', 'send_goal', '--feedback', ...action, goal]);
  }

  test('drives the three goals, with feedback, to SUCCEEDED', async () => {
    const command = await sendGoal(readFileSync('trees/three-goals.xml', 'utf8'));
    await command.says(/Goal finished with status: SUCCEEDED/);
    expect(nav2.lines(/^goal/)).toEqual(['goal map 2.0 0.0', 'goal map 2.0 1.5', 'goal map 0.0 0.0']);
    expect(command.stdout).toMatch(/path: to_table\s+type: NavigateToPose\s+progress: '\{"distanceRemaining":/);
  });

  test("an abort gives FAILED, with the server's code if it has one", async () => {
    const command = await sendGoal(missionOf('<NavigateToPose name="far" goal="50;50;0"/>'));
    await command.says(/Goal finished with status: ABORTED/);
    expect(command.stdout).toContain('status: FAILED');
    expect(command.stdout).toMatch(
      hasErrorCodes ? /code: goal-outside-map[\s\S]*"errorCode":204/ : /code: goal-aborted/,
    );
  });

  test('a cancel gives CANCELED after the server has confirmed it', async () => {
    const command = await sendGoal(missionOf('<NavigateThroughPoses goals="3;0;0|-3;0;0|3;0;0|-3;0;0"/>'));
    await command.says(/distanceRemaining/);
    const client = ros.service(
      'action_msgs/CancelGoal',
      `${namespace}/missiontree/execute_mission/_action/cancel_goal`,
    );
    await client.call();
    await command.says(/Goal finished with status: CANCELED/);
    expect(nav2.lines(/^canceled/)).toEqual(['canceled navigate_through_poses']);
  });
});

/** Ours, and Nav2's default tree where Nav2 is installed or MISSIONTREE_CORPUS has it. */
const DEFAULT_TREE = 'navigate_to_pose_w_replanning_and_recovery.xml';
const trees = [
  'test/ros/fixtures/replanning.xml',
  join(process.env.MISSIONTREE_CORPUS ?? '', 'corpus/trees/ros-navigation__navigation2', `${release}__${DEFAULT_TREE}`),
  join(process.env.MISSIONTREE_CORPUS ?? '', 'corpus/nav2', release, DEFAULT_TREE),
  ...`${process.env.AMENT_PREFIX_PATH}`
    .split(':')
    .map((prefix) => join(prefix, 'share/nav2_bt_navigator/behavior_trees', DEFAULT_TREE)),
].filter((file) => existsSync(file));

test.each(trees)(`%s replans, recovers and arrives, with ${release}'s nav2_msgs`, async (tree) => {
  await tell('stuck 2');
  const run = missiontree(['run', tree, '--ros', '--robot', `r1=${namespace}`, '--set', 'goal=3;1;0', '--json']);
  expect([await run.exited, run.stderr]).toEqual([0, expect.stringContaining('real robot on ROS 2')]);
  expect(JSON.parse(run.stdout).blackboard.number_recoveries).toBeGreaterThanOrEqual(2);
  // Lyrical's tree keeps a valid path near the goal.
  expect(nav2.lines(/^start follow_path/).length).toBeGreaterThan(tree.includes('lyrical') ? 2 : 3);
  expect(nav2.lines(/^canceled follow_path/)).toEqual([]);
  const base = nav2Base(ros, { namespace });
  await base.connect({ name: 'r1', clock: ros.clock });
  expect(base.pose().position).toMatchObject({ x: expect.closeTo(3), y: expect.closeTo(1) });
});

test('a tree serves navigate_to_pose, also to the missions of its own node', async () => {
  const own = newNamespace();
  await Promise.all([
    rclpy('nav2.py', own, ['--no-navigator']),
    rosNode(own, ['--navigator', trees[0], 'trees/three-goals.xml']),
  ]);
  const client = ros.action('nav2_msgs/NavigateToPose', `${own}/navigate_to_pose`);
  const left = [];
  await client.run(
    { pose: toPoseStamped(planarPose(1.5, 0, 0)) },
    { onFeedback: (now) => left.push(now.distance_remaining) },
  );
  expect([left[0] > 1, left.at(-1)]).toEqual([true, 0]);
  const missions = ros.action('missiontree_interfaces/ExecuteMission', `${own}/missiontree/execute_mission`);
  expect(await missions.run({ tree: 'ThreeGoals' })).toMatchObject({ status: 'SUCCEEDED' });
});
