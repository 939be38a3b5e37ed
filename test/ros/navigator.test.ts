import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulatedBase } from 'missiontree/navigation';
import { describe, expect, test, vi } from 'vitest';
import { wire } from '../../src/host/assembly/assemble.js';
import { manageNavigator } from '../../src/host/managed-navigator.js';
import { folderWith } from '../cli-process.js';
import { floorPlan } from '../navigation/floor-plans.js';
import { missionOf } from '../run-tree.js';
import { nav2Types, standInNav2 } from './stand-in/nav2.js';
import { StandInRos } from './stand-in/network.js';

// Virtual time would run on while the plugins' code is loaded.
await wire();

const map = floorPlan([-4, -4, 8, 8]);
const ONCE = '<Sequence><ComputePathToPose goal="{goal}" path="{path}"/><FollowPath path="{path}"/></Sequence>';
const THROUGH = `<PipelineSequence>
  <RateController hz="2"><Sequence>
    <RemovePassedGoals input_goals="{goals}" output_goals="{goals}"
      input_waypoint_statuses="{waypoint_statuses}" output_waypoint_statuses="{waypoint_statuses}"/>
    <ComputePathThroughPoses goals="{goals}" path="{path}" error_code_id="{compute_path_error_code}"/>
  </Sequence></RateController>
  <FollowPath path="{path}"/>
</PipelineSequence>`;

async function rig(release = 'lyrical', given = {}, { activates = true } = {}) {
  const folder = folderWith({
    'trees/pose.xml': readFileSync('test/ros/fixtures/replanning.xml', 'utf8'),
    'trees/poses.xml': missionOf(THROUGH),
    'trees/once.xml': missionOf(ONCE).replaceAll('"Main"', '"Once"'),
    'secret.xml': missionOf('<AlwaysSuccess/>'),
  });
  const parameters = {
    default_nav_to_pose_bt_xml: join(folder, 'trees/pose.xml'),
    default_nav_through_poses_bt_xml: join(folder, 'trees/poses.xml'),
    bt_search_directories: [join(folder, 'trees')],
    ...given,
  };
  const network = new StandInRos(nav2Types(release));
  const [servers, robot] = [network.node('nav2'), simulatedBase({ map })];
  const nav2 = await standInNav2(servers, {}, { navigates: false, base: robot });
  const lifecycle = manageNavigator(network.node('bt_navigator', { parameters }), {
    name: 'default',
    settings: {},
    host: {},
  });
  for (const step of activates ? ['configure', 'activate'] : ['configure']) await lifecycle.change(step);
  const client = network.node('client');
  const send =
    (type, name) =>
    (goal, options = {}) =>
      client.action(`nav2_msgs/${type}`, name).send(goal, options);
  const [toPose, through] = [
    send('NavigateToPose', 'navigate_to_pose'),
    send('NavigateThroughPoses', 'navigate_through_poses'),
  ];
  return { network, clock: network.clock, folder, servers, nav2, robot, lifecycle, client, toPose, through };
}

describe('the navigator, on the stand-in for ROS', () => {
  test('takes a new goal without braking, and reports the lowest code', async () => {
    const { clock, robot, toPose } = await rig('jazzy');
    const heard = [];
    const first = toPose({ pose: '3;0;0' }, { onFeedback: (now) => heard.push(now) });
    await clock.sleep(2000);
    const second = toPose({ pose: '3;1;0' });
    expect((await first).status).toBe('aborted');
    await clock.sleep(1000);
    expect(robot.speed()).toBeGreaterThan(0.3);
    expect([(await second).status, Math.round(robot.pose().position.y)]).toEqual(['succeeded', 1]);
    expect(heard[0]).toMatchObject({ distance_remaining: 3, current_pose: { header: { frame_id: 'map' } } });
    expect(heard.at(-1).current_pose.header.stamp.sec).toBeGreaterThan(0);
    expect(await toPose({ pose: '50;50;0' })).toMatchObject({ status: 'aborted', result: { error_code: 204 } });
  });

  test("gives no feedback while it does not know the robot's pose", async () => {
    const { clock, servers, toPose } = await rig();
    const publisher = servers.publisher.bind(servers);
    const withoutTf = vi
      .spyOn(servers, 'publisher')
      .mockImplementation((type, topic) => (topic === 'tf' ? { publish() {} } : publisher(type, topic)));
    await clock.sleep(3000);
    const left = [];
    const drive = toPose(
      { pose: '3;0;0', behavior_tree: 'Once' },
      { onFeedback: (now) => left.push(now.distance_remaining) },
    );
    await clock.sleep(1000);
    expect(left).toEqual([]);
    withoutTf.mockRestore();
    expect([(await drive).status, left[0] > 2]).toEqual(['succeeded', true]);
  });

  test('a goal that a tree has not noticed is driven to after the one before it', async () => {
    const { clock, robot, toPose } = await rig();
    toPose({ pose: '2;0;0', behavior_tree: 'Once' });
    await clock.sleep(1000);
    expect((await toPose({ pose: '0;2;0', behavior_tree: 'Once' })).status).toBe('succeeded');
    expect(robot.pose().position.y).toBeCloseTo(2, 0);
  });

  test('a goal ahead of the robot is reached, and one whose stamp is too old is aborted', async () => {
    const { clock, robot, toPose } = await rig();
    await clock.sleep(11_000);
    const ahead = (stamp) => ({ pose: { header: { frame_id: 'base_link', stamp }, pose: '1;0;0' } });
    expect([(await toPose(ahead(0))).status, Math.round(robot.pose().position.x)]).toEqual(['succeeded', 1]);
    expect(await toPose(ahead(0.001))).toMatchObject({ status: 'aborted', result: { error_code: 9002 } });
  });

  test.each(['humble', 'lyrical'])("drives through %s's list of poses", async (release) => {
    const { through } = await rig(release);
    const left = new Set();
    const poses = ['2;0;0', '2;2;0'];
    const onFeedback = (now) => left.add(now.number_of_poses_remaining);
    const { status, result } = await through(
      { poses: release === 'lyrical' ? { goals: poses } : poses },
      { onFeedback },
    );
    expect([status, [...left]]).toEqual(['succeeded', [2, 1]]);
    expect(result.waypoint_statuses?.map((each) => each.waypoint_status)).toEqual(
      release === 'lyrical' ? [1, 1] : undefined,
    );
  });

  test("a goal may name a tree only in the owner's folders, and not while another tree runs", async () => {
    const { clock, folder, toPose } = await rig();
    const named = (path) => toPose({ pose: '1;0;0', behavior_tree: `${folder}/${path}` });
    for (const path of ['secret.xml', 'trees/../secret.xml', 'absent.xml']) {
      const result = { error_code: 9001, error_msg: expect.stringContaining('not in the folders') };
      expect(await named(path)).toMatchObject({ status: 'aborted', result });
    }
    const running = named('trees/once.xml');
    await clock.sleep(500);
    expect([(await toPose({ pose: '3;0;0' })).status, (await running).status]).toEqual(['aborted', 'succeeded']);
  });

  test('a goal_pose is driven to, and its tree is logged', async () => {
    const { clock, client, robot } = await rig();
    const events = [];
    client.subscribe('nav2_msgs/BehaviorTreeLog', 'behavior_tree_log', ({ event_log }) => events.push(...event_log));
    client.publisher('geometry_msgs/PoseStamped', 'goal_pose').publish('1;1;0');
    await clock.sleep(10_000);
    expect(robot.pose().position.y).toBeCloseTo(1, 0);
    expect(events).toContainEqual({ node_name: 'FollowPath', previous_status: 'RUNNING', current_status: 'SUCCESS' });
  });

  test('it has a bond and takes goals only while it is active, and a deactivation aborts a goal', async () => {
    const { clock, client, lifecycle, robot, toPose } = await rig('jazzy', {}, { activates: false });
    const beats = [];
    client.subscribe('bond/Status', 'bond', ({ id, active }) => beats.push(`${id} ${active}`));
    await expect(toPose({ pose: '3;0;0' })).rejects.toMatchObject({ code: 'goal-refused' });
    await lifecycle.change('activate');
    const goal = toPose({ pose: '3;0;0' });
    await clock.sleep(1100);
    await lifecycle.change('deactivate');
    expect([(await goal).status, robot.speed()]).toEqual(['aborted', 0]);
    for (const step of ['cleanup', 'configure']) await lifecycle.change(step);
    expect([beats.length > 4, [...new Set(beats)], beats.at(-1)]).toEqual([
      true,
      ['bt_navigator true', 'bt_navigator false'],
      'bt_navigator false',
    ]);
    await lifecycle.change('activate');
    expect((await toPose({ pose: '1;0;0' })).status).toBe('succeeded');
  });

  test('after a crash of the servers it says why it cannot drive, until they are back and the robot stands', async () => {
    const { network, clock, servers, client, robot, toPose } = await rig();
    let diagnosis = '';
    client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics', ({ status: [{ level, message }] }) => {
      diagnosis = `${level} ${message}`;
    });
    clock.setTimer(1500, () => network.cut(servers));
    expect((await toPose({ pose: '3;0;0' })).result.error_msg).toContain('not-stopped');
    expect((await toPose({ pose: '0;0;0' })).result.error_msg).toMatch(/blocked until it is known to stand/);

    const pushed = robot.spin({ angle: 3, timeAllowanceMs: 0 }, { signal: new AbortController().signal });
    await standInNav2(network.node('again'), {}, { navigates: false, base: robot });
    await pushed;
    expect(diagnosis).toMatch(/^2 "robot" is blocked/);
    expect([(await toPose({ pose: '0;0;0' })).status, diagnosis]).toEqual(['succeeded', '0 driving']);
  });

  test('names the parameters that have no effect', async () => {
    const { network } = await rig('jazzy', {
      default_server_timeout: 20,
      'navigate_to_pose.plugin': 'nav2_bt_navigator::NavigateToPoseNavigator',
      'navigate_to_pose.enable_groot_monitoring': false,
      navigators: ['navigate_to_pose', 'navigate_through_poses', 'cover'],
      'cover.plugin': 'opennav::Cover',
      plugin_lib_names: ['nav2_spin_action_bt_node'],
    });
    expect(network.log.filter((line) => line.includes('warning'))).toEqual([
      expect.stringContaining('"cover" is not served'),
      expect.stringContaining('Without effect: default_server_timeout (servers are given'),
      expect.stringContaining('Without effect: cover.plugin'),
    ]);
  });
});
