import { simulatedBase, yawOf } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { pause, resume } from '../run-tree.js';
import { drive } from './drive.js';
import { SHORT_CORRIDOR, twoCorridors } from './floor-plans.js';

const PLAN = '<ComputePathToPose name="plan" goal="{goal}" path="{path}" error_code_id="{code}"/>';
const FOLLOW = '<FollowPath name="follow" path="{path}"/>';
const pipeline = (planning) => `<PipelineSequence>${planning}${FOLLOW}</PipelineSequence>`;
const set = (key, value) => (mission) => mission.blackboard.set(key, value);
const blackboard = { goal: '4;0;0' };

/** A simulated base with some of its methods replaced. */
function baseWith(replacements, options = {}) {
  const base = simulatedBase(options);
  return { r1: Object.assign(base, replacements(base)) };
}

describe('planning again', () => {
  test('RateController plans once a period, and FollowPath swaps paths without a halt', async () => {
    const tree = pipeline(`<RateController hz="0.5">${PLAN}</RateController>`);
    const { begins, distanceTo } = await drive(tree, { blackboard, at: { 3000: set('goal', '4;1;0') } });
    expect(begins('plan')).toEqual([0, 2000, 4000, 6000, 8000]);
    expect(begins('follow')).toEqual([0]);
    expect(distanceTo(4, 1)).toBeLessThan(0.1);
  });

  test('DistanceController plans once a distance', async () => {
    const { begins } = await drive(pipeline(`<DistanceController distance="1.5">${PLAN}</DistanceController>`), {
      blackboard,
    });
    expect(begins('plan').map((time) => Math.round(time / 500) * 500)).toEqual([0, 3500, 6500]);
  });

  test('SpeedController plans at a rate that follows the speed', async () => {
    const tree = pipeline(`<SpeedController min_rate="0.1" max_rate="0.9" max_speed="1">${PLAN}</SpeedController>`);
    expect((await drive(tree, { blackboard })).begins('plan')).toEqual([0, 1120, 3120, 5120, 7120]);
  });

  test('GoalUpdatedController plans for a new goal, and not for the same one written again', async () => {
    const at = { 1000: set('goal', { x: 4, y: 0, yaw: 0 }), 2000: set('goal', '4;1;0') };
    const { begins } = await drive(pipeline(`<GoalUpdatedController>${PLAN}</GoalUpdatedController>`), {
      blackboard,
      at,
    });
    expect(begins('plan')).toEqual([0, 2000]);
  });

  test('a path is planned anew only when it has expired, is blocked or has another goal', async () => {
    const tree = pipeline(`
      <RateController hz="1"><Fallback>
        <ReactiveSequence>
          <Inverter><PathExpiringTimer seconds="10" path="{path}"/></Inverter>
          <Inverter><GlobalUpdatedGoal/></Inverter>
          <IsPathValid path="{path}"/>
        </ReactiveSequence>
        ${PLAN}
      </Fallback></RateController>`);
    const base = { map: twoCorridors, obstacles: [{ ...SHORT_CORRIDOR, fromMs: 2500 }] };
    const { begins } = await drive(tree, {
      base,
      blackboard: { goal: '10;0;0' },
      at: { 17500: set('goal', '10;3;0') },
    });
    expect(begins('plan')).toEqual([0, 3000, 14_000, 18_000]);
  });

  test('PathLongerOnApproach runs its child once for a detour near the goal', async () => {
    const tree = `
      <ReactiveSequence>
        <PathLongerOnApproach path="{path}"><Wait name="patience" wait_duration="1"/></PathLongerOnApproach>
        <Sleep msec="5000"/>
      </ReactiveSequence>`;
    const at = { 100: set('path', '0;0|0;9|2;0'), 2000: set('path', '0;0|0;30|1;30|2;0') };
    expect((await drive(tree, { blackboard: { path: '0;0|2;0' }, at })).begins('patience')).toEqual([100]);
  });

  test('GoalUpdater passes on an update until its input changes', async () => {
    const tree = `
      <Repeat num_cycles="3"><Sequence>
        <GoalUpdater input_goal="{goal}" output_goal="{now}"><NavigateToPose goal="{now}"/></GoalUpdater>
      </Sequence></Repeat>`;
    const at = { 1000: (_, robot) => robot.updateGoal('4;2;0'), 12000: set('goal', '0;0;0') };
    const { track, distanceTo } = await drive(tree, { blackboard, at });
    expect(Math.max(...track.map(({ y }) => y))).toBeGreaterThan(1.9);
    expect(distanceTo(0, 0)).toBeLessThan(0.1);
  });
});

describe('ComputePathToPose', () => {
  const before = { goal: '6;1.5;0', path: '0;0|1;1' };
  const slow = () =>
    baseWith(() => ({
      computePathToPose: (_, { signal }) => new Promise((_, no) => signal.addEventListener('abort', no)),
    }));

  test('a failure writes its code and an empty path', async () => {
    const result = await drive(PLAN, { base: { map: twoCorridors }, blackboard: before });
    expect(result.blackboard).toMatchObject({ code: 206, path: { poses: [] } });
  });

  test('a halt empties the path, and a pause does not', async () => {
    let whilePaused = '';
    const at = {
      10: pause,
      20: (mission) => {
        whilePaused = mission.blackboard.get('path');
      },
      30: resume,
    };
    const result = await drive(`<Timeout msec="100">${PLAN}</Timeout>`, { robots: slow(), blackboard: before, at });
    expect([whilePaused, result.blackboard.path]).toEqual([before.path, { poses: [] }]);
  });

  test('an error without a code is UNKNOWN, so that recoveries run', async () => {
    const robots = baseWith(() => ({ computePathToPose: () => Promise.reject(new Error('aborted')) }));
    const tree = `<Fallback>${PLAN}<WouldAPlannerRecoveryHelp error_code="{code}"/></Fallback>`;
    expect(await drive(tree, { robots, blackboard })).toMatchObject({ status: 'SUCCEEDED', blackboard: { code: 200 } });
  });
});

describe('conditions that keep watch fire under a reactive control', () => {
  const guarded = (guard) => `<ReactiveFallback>${guard}<NavigateToPose name="go" goal="9;0;0"/></ReactiveFallback>`;
  const haltedAt = ({ steps }) => steps.filter((step) => step.endsWith('abort')).map((step) => Number.parseFloat(step));

  test.each([
    ['<GoalUpdated/>', 2000],
    ['<TimeExpired seconds="1.5"/>', 1500],
    ['<Inverter><Inverter><TimeExpired seconds="1.5"/></Inverter></Inverter>', 1500],
    ['<DistanceTraveled distance="0.99"/>', 2450],
    ['<GoalReached goal="2;0;0" tolerance="0.51"/>', 3450],
    ['<IsBatteryLow min_battery="0.8999"/>', 1050],
    ['<IsBatteryLow min_battery="24.67" is_voltage="true"/>', 1050],
  ])('%s', async (guard, time) => {
    const base = { battery: { lifeMs: 10_000 } };
    const [halted] = haltedAt(await drive(guarded(guard), { base, blackboard, at: { 2000: set('goal', '1;1;0') } }));
    expect(Math.abs(halted - time)).toBeLessThanOrEqual(60);
  });

  test('and start anew with that control', async () => {
    const tree =
      '<Repeat num_cycles="3"><ReactiveFallback><TimeExpired seconds="1.5"/><Sleep msec="1000"/></ReactiveFallback></Repeat>';
    expect((await drive(tree)).elapsedMs).toBe(3000);
  });

  test('IsPathValid does not halt what it guards while a slow base answers', async () => {
    const robots = baseWith(
      (base) => {
        const [isValid, connect] = [base.isPathValid.bind(base), base.connect.bind(base)];
        let clock = {};
        return {
          connect: (context) => {
            clock = context.clock;
            connect(context);
          },
          isPathValid: (path) => clock.sleep(30).then(() => isValid(path)),
        };
      },
      { map: twoCorridors, obstacles: [{ ...SHORT_CORRIDOR, fromMs: 4000 }] },
    );
    const tree = `<Sequence>${PLAN}<ReactiveSequence><IsPathValid path="{path}"/>${FOLLOW}</ReactiveSequence></Sequence>`;
    const result = await drive(tree, { robots, blackboard: { goal: '10;0;0' } });
    expect([result.status, result.begins('follow')]).toEqual(['FAILED', [30]]);
    expect(Math.abs(haltedAt(result)[0] - 4075)).toBeLessThanOrEqual(75);
  });

  test('no reading never means that all is well', async () => {
    const robots = baseWith(() => ({ battery: () => undefined, pose: () => undefined }));
    expect(await drive('<IsBatteryLow/>', { robots })).toMatchObject({
      status: 'SUCCEEDED',
      log: [expect.stringContaining('counts as low')],
    });
    expect((await drive('<IsBatteryCharging/>', { robots })).failure.code).toBe('no-data');
    expect((await drive('<GoalReached goal="0;0;0"/>', { robots })).failure.code).toBe('no-pose');
  });
});

describe('relative moves and waits', () => {
  const at = { 700: pause, 10000: resume };

  test('do the rest after a pause, and count as one recovery', async () => {
    const spun = await drive('<Spin spin_dist="-3"/>', { at });
    expect([yawOf(spun.robot.pose().orientation).toFixed(3), spun.blackboard]).toEqual([
      '-3.000',
      { number_recoveries: 1 },
    ]);
    expect((await drive('<BackUp backup_dist="1" backup_speed="0.3"/>', { at })).distanceTo(-1, 0)).toBeCloseTo(0);
    expect((await drive('<DriveOnHeading dist_to_travel="-1" speed="-0.3"/>', { at })).distanceTo(-1, 0)).toBeCloseTo(
      0,
    );
    expect((await drive('<Wait wait_duration="-2"/>', { at })).elapsedMs).toBe(11_300);
  });

  test.each([
    ['<Spin spin_dist="6" time_allowance="1" error_code_id="{code}"/>', 701],
    ['<BackUp backup_dist="3" backup_speed="0.5" error_code_id="{code}"/>', 714],
    ['<DriveOnHeading dist_to_travel="1" speed="-1" error_code_id="{code}"/>', 724],
    ['<FollowPath path="{unset}" error_code_id="{code}"/>', 103],
    ['<ComputePathThroughPoses goals="" error_code_id="{code}"/>', 309],
    ['<DockRobot dock_id="nowhere" error_code_id="{code}"/>', 901],
    ['<DockRobot dock_pose="6;1.5;0" error_code_id="{code}"/>', 903],
  ])('%s fails with %d', async (tree, code) => {
    expect(await drive(tree, { base: { map: twoCorridors } })).toMatchObject({
      status: 'FAILED',
      blackboard: { code },
    });
  });

  test('CancelControl stops a FollowPath, which fails', async () => {
    const tree = `<Parallel><FollowPath path="0;0|9;0"/><Delay delay_msec="2000"><CancelControl/></Delay></Parallel>`;
    expect(await drive(tree)).toMatchObject({
      reason: expect.stringContaining('Someone else canceled'),
      speedAtEnd: 0,
    });
  });
});

describe('nodes that work on the blackboard', () => {
  const xs = (poses) => poses.map(({ position }) => position.x);

  test('TruncatePath ends short of the goal, facing it', async () => {
    const { blackboard } = await drive('<TruncatePath input_path="0;0|1;0|2;0|2;0.5" output_path="{out}"/>');
    expect(xs(blackboard.out.poses)).toEqual([0, 1]);
    expect(yawOf(blackboard.out.poses[1].orientation)).toBeCloseTo(Math.atan(0.5));
  });

  test.each([
    ['0.1;0|0.4;0|2;0|0;0', [2, 0]],
    ['0.1;0|0.2;0', [0.2]],
  ])('RemovePassedGoals on %s', async (goals, left) => {
    const { blackboard } = await drive(`<RemovePassedGoals input_goals="${goals}" output_goals="{out}"/>`);
    expect(xs(blackboard.out)).toEqual(left);
  });

  test('paths are joined and taken apart, and may come as ROS messages', async () => {
    const message = { header: { frame_id: 'map' }, poses: [{ header: {}, pose: { position: { x: 7, y: 0, z: 0 } } }] };
    const tree = `
      <Sequence>
        <ConcatenatePaths input_path1="1;0|2;0" input_path2="{message}" output_path="{both}"/>
        <GetPoseFromPath path="{both}" index="-1" pose="{last}"/>
        <GetCurrentPose current_pose="{here}"/>
      </Sequence>`;
    const { blackboard } = await drive(tree, { base: { start: '3;0;0' }, blackboard: { message } });
    expect(xs([...blackboard.both.poses, blackboard.last, blackboard.here])).toEqual([1, 2, 7, 7, 3]);
  });

  test('a selector writes its default until a name is sent, and fails with neither', async () => {
    const select = (key) => `<PlannerSelector default_planner="GridBased" selected_planner="{${key}}"/>`;
    const at = { 5: (_, robot) => robot.select('planner_selector', 'Smac') };
    const { blackboard } = await drive(`<Sequence>${select('a')}<Sleep msec="10"/>${select('b')}</Sequence>`, { at });
    expect(blackboard).toEqual({ a: 'GridBased', b: 'Smac' });
    expect((await drive('<ControllerSelector/>')).failure.code).toBe('nothing-selected');
  });

  test.each([
    ['<WouldAControllerRecoveryHelp error_code="105"/>', 'SUCCEEDED'],
    ['<WouldAControllerRecoveryHelp error_code="103"/>', 'FAILED'],
    ['<WouldAPlannerRecoveryHelp error_code="308"/>', 'SUCCEEDED'],
    ['<WouldAPlannerRecoveryHelp error_code="206"/>', 'FAILED'],
    ['<Inverter><WouldAPlannerRecoveryHelp error_code="{unset}"/></Inverter>', 'SUCCEEDED'],
    ['<AreErrorCodesPresent error_code="7" error_codes_to_check="5;7"/>', 'SUCCEEDED'],
  ])('%s is %s', async (tree, status) => {
    expect((await drive(tree)).status).toBe(status);
  });
});

describe('frames', () => {
  // The robot stands at (2, 1), facing along y. Its odometry begins there.
  const base = { start: `2;1;${Math.PI / 2}` };
  const stamped = (frame, x, y) => `0;${frame};${x};${y};0;0;0;0;1`;

  test.each([
    ['1;1', '1.5;1;3', 'SUCCEEDED'],
    ['1;1', '1.51;1', 'FAILED'],
    [stamped('odom', 3, 0), stamped('map', 2, 4), 'SUCCEEDED'],
    [stamped('base_link', 3, 0), '2;4', 'SUCCEEDED'],
    [stamped('odom', 2, 4), stamped('map', 2, 4), 'FAILED'],
  ])('ArePosesNear of %s and %s: %s', async (a, b, status) => {
    expect((await drive(`<ArePosesNear ref_pose="${a}" target_pose="${b}"/>`, { base })).status).toBe(status);
  });

  test('ArePosesNear names a frame that is not known', async () => {
    const robots = baseWith(() => ({ pose: () => undefined }));
    const { failure } = await drive(`<ArePosesNear ref_pose="1;1" target_pose="${stamped('tag', 0, 0)}"/>`, { robots });
    expect(failure.message).toBe('It is not known where the frame "tag" is.');
  });

  test('a goal in odom that the robot has driven to counts as reached', async () => {
    const goal = stamped('odom', 3, 0);
    const tree = `<Sequence><NavigateToPose goal="${goal}"/><GoalReached goal="${goal}"/></Sequence>`;
    const { status, distanceTo } = await drive(tree, { base });
    expect(status).toBe('SUCCEEDED');
    expect(distanceTo(2, 4)).toBeLessThan(0.25);
  });

  test('TransformAvailable stays true once it has found the transform', async () => {
    const answers = [undefined, {}, undefined];
    const robots = baseWith(({ pose }) => ({
      pose: (frames) => (frames?.globalFrame === 'map' && frames.baseFrame === 'laser' ? answers.shift() : pose),
    }));
    const { blackboard } = await drive(
      `<Repeat num_cycles="3"><ForceSuccess>
        <TransformAvailable parent="map" child="laser" _onSuccess="seen += 'y'" _onFailure="seen += 'n'"/>
      </ForceSuccess></Repeat>`,
      { robots, blackboard: { seen: '>' } },
    );
    expect(blackboard.seen).toBe('>nyy');
  });

  test('InitialPoseReceived reads its port, or else its key', async () => {
    const statusOf = async (ports, blackboard) =>
      (await drive(`<InitialPoseReceived ${ports}/>`, { blackboard })).status;
    expect(await statusOf('', {})).toBe('FAILED');
    expect(await statusOf('', { initial_pose_received: true })).toBe('SUCCEEDED');
    expect(await statusOf('initial_pose_received="{ready}"', { ready: true })).toBe('SUCCEEDED');
  });
});

describe('TruncatePathLocal', () => {
  const thereAndBack = [0, 1, 2, 3, 4].map((x) => `${x};0;0`).concat([3, 2, 1, 0].map((x) => `${x};0;3.14`));
  const node = (ports) => `<TruncatePathLocal input_path="${thereAndBack.join('|')}" output_path="{part}" ${ports}/>`;
  const xsOf = ({ blackboard }) => blackboard.part.poses.map(({ position }) => position.x);

  test.each([
    ['distance_forward="1.5" distance_backward="2"', [3, 2, 1, 0]],
    ['distance_forward="2" distance_backward="0.5" angular_distance_weight="1"', [1, 2, 3]],
    ['distance_forward="1" distance_backward="1" pose="9;0"', [3, 4, 3]],
    ['max_robot_pose_search_dist="2" distance_forward="1"', [0, 1, 2]],
  ])('with %s keeps %j', async (ports, xs) => {
    expect(xsOf(await drive(node(ports), { base: { start: '1;0;0' } }))).toEqual(xs);
  });

  test('with a search distance, it looks on from where it last found the robot', async () => {
    const ports = 'pose="9;0" max_robot_pose_search_dist="1" distance_forward="0" distance_backward="0"';
    expect(xsOf(await drive(`<Repeat num_cycles="3">${node(ports)}</Repeat>`))).toEqual([3]);
  });
});

test.each([
  [500, 'SUCCEEDED'],
  [501, 'FAILED'],
  [502, 'SUCCEEDED'],
  [503, 'SUCCEEDED'],
  [504, 'SUCCEEDED'],
  [505, 'FAILED'],
])('WouldASmootherRecoveryHelp after the code %i: %s', async (code, status) => {
  expect((await drive(`<WouldASmootherRecoveryHelp error_code="${code}"/>`)).status).toBe(status);
});

test("CancelWait fails its own robot's Wait, and no other's", async () => {
  const { steps } = await drive(
    `<ParallelAll max_failures="2">
      <Wait name="own" wait_duration="9"/><Wait name="other" robot="r2" wait_duration="5"/>
      <Delay delay_msec="1000"><CancelWait/></Delay>
    </ParallelAll>`,
    { robots: { r1: simulatedBase(), r2: simulatedBase() } },
  );
  expect(steps).toEqual(expect.arrayContaining(['1000 own FAILURE', '5000 other SUCCESS']));
});
