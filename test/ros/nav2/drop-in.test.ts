import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { call } from '../../console/served.js';
import { rig } from './rig.js';
import { PARAMS } from './stack.js';

test('from its launch file it serves BasicNavigator and goal_pose', async () => {
  const workspace = mkdtempSync(join(tmpdir(), 'missiontree-launch-'));
  onTestFinished(() => rmSync(workspace, { recursive: true, force: true }));
  execFileSync('colcon', ['build', '--base-paths', resolve('src/ros/nav2_package')], { cwd: workspace });
  const launch = `source "$1/install/local_setup.bash"; exec ros2 launch missiontree_nav2 navigator.launch.py params_file:="$2"`;
  const { stack, ros, base } = await rig({ navigator: ['bash', '-c', launch, 'bash', workspace, PARAMS] });
  expect(stack.processes.bt_navigator.output).toMatch(/Without effect: .*default_server_timeout/);

  stack.script('commander');
  await stack.says('commander', /^cancelTask .*\n/m);
  expect(stack.processes.commander.output.split('\n').filter((line) => /^[a-z]/.test(line))).toEqual([
    'goToPose SUCCEEDED',
    'goThroughPoses SUCCEEDED 1 2',
    'cancelTask CANCELED',
  ]);

  const events = [];
  ros.subscribe('nav2_msgs/BehaviorTreeLog', 'behavior_tree_log', ({ event_log }) => events.push(...event_log));
  const button = ros.publisher('geometry_msgs/PoseStamped', 'goal_pose');
  await stack.until(() => button.subscribers > 0);
  await sleep(500);
  button.publish({ header: { frame_id: 'map' }, pose: '1;1;3.14' });
  const arrival = { node_name: 'NavigateRecovery', previous_status: 'RUNNING', current_status: 'SUCCESS' };
  await stack.until(() =>
    events.some(({ node_name, current_status }) => node_name === arrival.node_name && current_status === 'SUCCESS'),
  );
  expect(events).toContainEqual(expect.objectContaining(arrival));
  expect(base.pose().position.x).toBeLessThan(1.3);
});

test('it serves waypoint_follower', async () => {
  const { ros, base } = await rig({ moreServers: ['waypoint_follower'] });
  const poses = ['3;2;0', '5;1;0'].map((pose) => ({ header: { frame_id: 'map' }, pose }));
  const { missed_waypoints } = await ros.action('nav2_msgs/FollowWaypoints', 'follow_waypoints').run({ poses });
  expect([missed_waypoints.length, base.pose().position.x > 4.7]).toEqual([0, true]);
});

test("a goal is a mission of the console, and the manager's pause aborts it", async () => {
  const { stack, ros, base, go } = await rig({ args: ['-p', 'console_port:=0'] });
  const [, url] = await stack.says('bt_navigator', /console is at (http:[^\s,]*\d)/);
  const api = async (line) => (await call(url, line)).json;
  const id = crypto.randomUUID();
  const goal = go('18;1;0', { id });
  await stack.until(() => base.speed() > 0.2);
  expect(await api(`POST /api/missions/${id}/pause`)).toMatchObject({ status: 'PAUSED' });
  await stack.until(() => base.speed() === 0);
  await api(`POST /api/missions/${id}/resume`);
  await stack.until(() => base.speed() > 0.2);
  await ros.service('nav2_msgs/ManageLifecycleNodes', 'lifecycle_manager/manage_nodes').call({ command: 'PAUSE' });
  expect((await goal).status).toBe('aborted');
  expect(await api(`GET /api/missions/${id}`)).toMatchObject({ status: 'CANCELED', name: 'navigate_to_pose' });
  await expect(go('2;1;0')).rejects.toMatchObject({ code: 'goal-refused' });
});

/** What a client sees of five goals. */
async function fiveGoals(navigator: string) {
  const { stack, ros, base, go, stop } = await rig({ navigator });
  const summary = ({ status, result, feedback }) => {
    const last = feedback.at(-1);
    return {
      ...{ status, result, recoveries: last.number_of_recoveries },
      frame: last.current_pose.header.frame_id,
      isStamped: last.current_pose.header.stamp.sec > 0,
      hasTimes: feedback.some((now) => now.navigation_time.sec > 0),
      // With no path, ours is by the straight line, and Nav2 has none.
      hasEstimate: status !== 'succeeded' || feedback.some((now) => now.estimated_time_remaining.sec > 0),
    };
  };
  const free = await go('4;1;0');
  const first = go('18;1;0');
  await stack.until(() => base.pose().position.x > 4.8);
  const second = await go('7;1;0');
  const controller = new AbortController();
  const canceled = go('18;1;0', { signal: controller.signal, moves: true });
  await stack.until(() => base.pose().position.x > 7.8);
  controller.abort();
  const seen = { free, preempted: await first, preempting: second, canceled: await canceled };
  await stack.reset();
  // Humble's own navigator leaves a goal in its frame, and gets to a fixed place only by the goal's stamp.
  const relative = await go({ header: { frame_id: 'base_link', stamp: ros.stamp() }, pose: '1.5;0;0' });
  const endsAhead = Math.abs(base.pose().position.x - 2.5) < 0.35;
  const unreachable = await go('50;50;0');
  await stop();
  const all = Object.entries({ ...seen, relative, unreachable }).map(([name, outcome]) => [name, summary(outcome)]);
  return { ...Object.fromEntries(all), endsAhead };
}

let ours = null;

test('goals that are free, preempted, canceled, relative and unreachable end as they should', async () => {
  ours = await fiveGoals('missiontree');
  expect(Object.values(ours).map((each) => each.status ?? each)).toEqual([
    'succeeded',
    'aborted',
    'succeeded',
    'canceled',
    'succeeded',
    'aborted',
    true,
  ]);
  // From Jazzy on, the planner's code says that no recovery would help.
  const { result, recoveries } = ours.unreachable;
  expect([result.error_code, recoveries]).toEqual('error_code' in result ? [204, 0] : [undefined, 15]);
});

test("a client sees the same as from Nav2's own bt_navigator", async () => {
  expect(ours ?? (await fiveGoals('missiontree'))).toEqual(await fiveGoals('nav2'));
});
