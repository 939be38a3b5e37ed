import { createExecutor, parseMission, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { cancel, missionOf } from '../run-tree.js';
import { drive } from './drive.js';
import { floorPlan } from './floor-plans.js';

const xs = (poses) => poses.map(({ position }) => position.x);
const room = { map: floorPlan([-2, -2, 12, 4]), obstacles: [{ x: 3, y: 0, radius: 0.3 }] };

describe('a RoundRobin that does not say whether it wraps', () => {
  const turns = (extra = '') =>
    `<Sequence>${extra}<Repeat num_cycles="3"><RoundRobin><AlwaysSuccess/><AlwaysSuccess/></RoundRobin></Repeat></Sequence>`;
  const LYRICAL = '<PathHandlerSelector default_path_handler="a"/>';

  test.each([
    ['wraps by default', turns(), undefined, 'SUCCEEDED'],
    ["ends where the file has Lyrical's nodes", turns(LYRICAL), undefined, 'FAILED'],
    ['ends on Lyrical', turns(), 'lyrical', 'FAILED'],
    ['wraps on Kilted, whatever the nodes', turns(LYRICAL), 'kilted', 'SUCCEEDED'],
  ])('%s', async (_, tree, release, status) => {
    expect((await drive(tree, { release })).status).toBe(status);
  });

  test.each([
    ['called, by default', missionOf('<SubTree ID="Outer"/>'), undefined, 'SUCCEEDED'],
    ['called, on Lyrical', missionOf('<SubTree ID="Outer"/>'), 'lyrical', 'FAILED'],
    [
      "called beside Lyrical's nodes",
      missionOf(`<Sequence>${LYRICAL}<SubTree ID="Outer"/></Sequence>`),
      undefined,
      'FAILED',
    ],
    ['started by its ID, on Lyrical', undefined, 'lyrical', 'FAILED'],
  ])("in one of the executor's trees: %s", async (_, missionPlan, release, status) => {
    const library = parseMission(`<root BTCPP_format="4">
      <BehaviorTree ID="Outer"><SubTree ID="Turns"/></BehaviorTree><BehaviorTree ID="Turns">${turns()}</BehaviorTree></root>`);
    const plugins = [navigation({ robots: { r1: simulatedBase() }, release })];
    const executor = await createExecutor({ clock: new VirtualClock(), trees: [library], plugins });
    expect((await executor.submit(missionPlan ? { missionPlan } : { tree: 'Outer' }).result).status).toBe(status);
  });
});

test('a negative allowance or reach is no limit', async () => {
  const { status, blackboard, robot } = await drive(`<Sequence>
    <BackUp backup_dist="1" backup_speed="0.05" time_allowance="-1"/>
    <ComputePathToPose goal="20;0;0" path="{path}"/>
    <TruncatePathLocal input_path="{path}" output_path="{rest}" distance_forward="-1"/>
  </Sequence>`);
  expect([status, robot.pose().position.x.toFixed(2), xs(blackboard.rest.poses).at(-1)]).toEqual([
    'SUCCEEDED',
    '-1.00',
    20,
  ]);
});

test('lists of goals are extended, cleaned and cut, and the statuses say what became of each', async () => {
  const goals = ['0;0;0', '3;0;0', '5;0;0', '6;0;0'];
  const statuses = goals.map((waypoint_pose, waypoint_index) => ({
    waypoint_status: 0,
    waypoint_index,
    waypoint_pose,
  }));
  const both = 'input_goals="{goals}" output_goals="{goals}"';
  const marks = 'input_waypoint_statuses="{statuses}" output_waypoint_statuses="{statuses}"';
  const { blackboard } = await drive(
    `<Sequence>
      <AppendGoalPoseToGoals ${both} goal_pose="7;0;0"/><RemoveInCollisionGoals ${both} ${marks}/><RemovePassedGoals ${both} ${marks}/>
      <GetNextFewGoals input_goals="{goals}" num_goals="2" output_goals="{few}"/>
      <CheckPoseOccupancy pose="3;0;0"/><Inverter><CheckPoseOccupancy pose="5;0;0"/></Inverter><Script code="done := 1"/>
    </Sequence>`,
    { base: room, blackboard: { goals, statuses } },
  );
  expect([xs(blackboard.goals), xs(blackboard.few), blackboard.done]).toEqual([[5, 6, 7], [5, 6], 1]);
  expect(blackboard.statuses.map(({ waypoint_status }) => waypoint_status)).toEqual([1, 2, 0, 0]);
});

test('ValidatePath names the pose that collides', async () => {
  const { status, blackboard } = await drive(
    '<ValidatePath path="0;0;0|1;0;0|2.4;0;0|4;0;0" collision_poses="{hit}"/>',
    { base: room },
  );
  expect([status, xs(blackboard.hit)]).toEqual(['FAILED', [2.4]]);
});

test('IsGoalNearby measures along the path', async () => {
  const near = (threshold) => drive(`<IsGoalNearby path="0;0;0|3;0;0|0;1;0" proximity_threshold="${threshold}"/>`);
  expect([(await near(6)).status, (await near(6.5)).status]).toEqual(['FAILED', 'SUCCEEDED']);
});

test.each([
  ['max_error_left="0.2"', 'FAILED'],
  ['max_error_right="0.2" max_error_left="0.5"', 'SUCCEEDED'],
])('a robot 0.4 m to the left of its path, with %s, has %s', async (bounds, status) => {
  const tree = `<Sequence><ComputePathToPose start="0;0;0" goal="4;0;0" path="{path}"/><ReactiveSequence>
    <IsWithinPathTrackingBounds ${bounds} tracking_feedback="{off}"/><FollowPath path="{path}" tracking_feedback="{off}"/>
  </ReactiveSequence></Sequence>`;
  expect((await drive(tree, { base: { start: '0;0.4;0' } })).status).toBe(status);
});

test('a robot counts as stopped once it has stood, and not while it turns', async () => {
  expect(await drive('<CheckStopStatus duration_stopped="700"/>')).toMatchObject({
    status: 'SUCCEEDED',
    elapsedMs: 700,
  });
  expect((await drive('<Parallel><Spin/><Delay delay_msec="200"><IsStopped/></Delay></Parallel>')).status).toBe(
    'FAILED',
  );
});

test('IsStuck notices a dead stop, and no braking', async () => {
  const tree = `<ReactiveFallback>
    <IsStuck/><Sequence><ForceSuccess><DriveOnHeading dist_to_travel="6" speed="1"/></ForceSuccess><Wait/><AlwaysFailure/></Sequence>
  </ReactiveFallback>`;
  const crash = (_, robot) => robot.addObstacle({ x: robot.pose().position.x + 0.34, y: 0, radius: 0.1 });
  const base = { map: room.map, maxSpeed: 1 };
  expect((await drive(tree, { base })).status).toBe('FAILED');
  expect((await drive(tree, { base, at: { 3010: crash } })).status).toBe('SUCCEEDED');
});

test('a route is tracked to its end, and is found anew for a new goal', async () => {
  const tree = `<Parallel>
    <ComputeAndTrackRoute goal="{goal}" use_poses="true" next_node_id="{next}" path="{route}" execution_duration="{took}"/>
    <NavigateToPose goal="9;0;0"/>
  </Parallel>`;
  const seen = [];
  const look = ({ blackboard }) =>
    seen.push([blackboard.get('next'), Math.round(xs(blackboard.get('route').poses).at(-1))]);
  const at = { 8000: look, 9000: ({ blackboard }) => blackboard.set('goal', '9;0;0'), 9100: look };
  const { status } = await drive(tree, { blackboard: { goal: '20;0;0' }, at });
  expect([status, seen]).toEqual([
    'SUCCEEDED',
    [
      [3, 19],
      [1, 8],
    ],
  ]);
});

test.each([
  ['<AssistedTeleop time_allowance="2" error_code_id="{code}"/>', 'SUCCEEDED', 731],
  ['<AssistedTeleop time_allowance="2" is_recovery="true" error_code_id="{code}"/>', 'FAILED', 731],
  [
    '<Parallel><AssistedTeleop is_recovery="true" error_code_id="{code}"/><Delay delay_msec="500"><CancelAssistedTeleop/></Delay></Parallel>',
    'FAILED',
    730,
  ],
  ['<FollowObject error_code_id="{code}"/>', 'FAILED', 902],
  ['<ComputeRoute start_id="1" goal_id="2" error_code_id="{code}"/>', 'FAILED', 402],
  ['<SmoothPath unsmoothed_path="0;0;0|1;0;0" error_code_id="{code}"/>', 'SUCCEEDED', 0],
])('on the simulated base, %s has %s with %i', async (tree, status, code) => {
  expect(await drive(tree)).toMatchObject({ status, blackboard: { code } });
});

test('PersistentSequence goes on after a halt where it was', async () => {
  const tree = `<RetryUntilSuccessful num_attempts="2"><Timeout msec="1500">
    <PersistentSequence current_child_idx="{at}"><Wait name="a"/><Wait name="b"/></PersistentSequence>
  </Timeout></RetryUntilSuccessful>`;
  const { status, begins, blackboard } = await drive(tree, { blackboard: { at: 0 } });
  expect([status, begins('a'), begins('b'), blackboard.at]).toEqual(['SUCCEEDED', [0], [1000, 1500], 0]);
});

test('PauseResumeController takes its four children in turn, and withdraws its services', async () => {
  const services = new Map();
  const offer = (name, answer) => {
    services.set(name, answer);
    return () => services.delete(name);
  };
  const refusals = [];
  const call = (name) => () => refusals.push(services.get(name)());
  const tree = `<PauseResumeController pause_service_name="pause" resume_service_name="resume">
    <Wait name="work" wait_duration="9"/><Wait name="idle" wait_duration="9"/><Wait name="before"/><Wait name="after"/>
  </PauseResumeController>`;
  const at = { 500: call('resume'), 1000: call('pause'), 3000: call('pause'), 4000: call('resume'), 6000: cancel };
  const { begins } = await drive(tree, { robots: { r1: Object.assign(simulatedBase(), { offer }) }, at });
  expect(['work', 'before', 'idle', 'after'].map(begins)).toEqual([[0, 5000], [1000], [2000], [4000]]);
  expect([refusals, services.size]).toEqual([['It is not paused.', undefined, 'It is paused already.', undefined], 0]);
});
