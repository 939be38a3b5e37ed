import { action, output } from 'missiontree';
import { jointTrajectory, kinematics, parseUrdf, simulatedArm, withShapes } from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { angleBetween, quaternionFromRpy } from '../../src/geometry/quaternion.js';
import { composePoses } from '../../src/geometry/transform.js';
import { distanceBetween } from '../../src/geometry/vector.js';
import { byName } from '../../src/kinematics/motion/plan-motion.js';
import { stretched } from '../../src/kinematics/motion/trajectory.js';
import { cancel, missionOf, pause, resume, rig, runTree } from '../run-tree.js';
import { copyOf, storeRig, withLasting } from '../store/store-rig.js';
import { at, DOWN, porter, porterArm, READY, refusal, sevenJoints, urdf } from './robots.js';

const home = porterArm.forward(READY).position;
const text = ({ x, y, z }, dx = 0, dy = 0, dz = 0) => `${x + dx};${y + dy};${z + dz}`;
const near = (x, y, z, digits = 4) => ({
  x: expect.closeTo(x, digits),
  y: expect.closeTo(y, digits),
  z: expect.closeTo(z, digits),
});
const sequence = (...nodes) => `<Sequence>${nodes.join('')}</Sequence>`;
const POST = '<AddObstacle object="post" shape="cylinder" size="0.03;2" pose="0.3;0.3;1"/>';

function porterAt(joints = READY, setup = {}, options = {}) {
  const start = { ...Object.fromEntries(porterArm.joints.map(({ name }, j) => [name, joints[j]])), finger: 0.045 };
  const driver = simulatedArm({ robot: porter, start });
  const arm = {
    driver,
    tip: 'tool',
    gripper: { joint: 'finger' },
    postures: { ready: READY, left: { shoulder_pan: 1.6 } },
    ...setup,
  };
  const now = () => porterArm.joints.map(({ name }) => driver.positions()[name]);
  return { plugins: [kinematics({ arms: { arm }, ...options })], now, tool: () => porterArm.forward(now()) };
}

async function run(root, { setup = {}, plugin = {}, ...options } = {}) {
  const { plugins, now, tool } = porterAt(READY, setup, plugin);
  return { ...(await runTree(root, { plugins, ...options })), joints: now(), tool: tool() };
}

describe('questions', () => {
  test('SolveIK and ComputeFK agree, in the map too, and move nothing', async () => {
    const { blackboard, joints } = await run(
      sequence(
        '<SolveIK goal="5;2.4;0.6;0;1;0;0" frame="map" joints="{q}"/>',
        '<ComputeFK joints="{q}" pose="{local}"/>',
        '<ComputeFK joints="{q}" frame="map" pose="{world}"/>',
      ),
      { setup: { mount: planarPose(5, 2, Math.PI / 2) } },
    );
    expect(blackboard.local).toMatchObject({ position: near(0.4, 0, 0.6), frame: 'base_link' });
    expect(blackboard.world).toMatchObject({ position: near(5, 2.4, 0.6), frame: 'map' });
    expect(joints).toEqual(READY);
  });

  test.each(['SolveIK', 'IsReachable', 'MoveToPose', 'PlanMotion'])(
    '%s of an unreachable goal fails with the distance left',
    async (node) => {
      const { status, failure } = await run(`<${node} goal="0;0;2.59"/>`);
      expect([status, failure.code, failure.message]).toEqual([
        'FAILED',
        'unreachable',
        expect.stringContaining('1 m'),
      ]);
      expect(failure.details.positionError).toBeCloseTo(1, 3);
    },
  );

  test('a miss writes its errors and no joints', async () => {
    const { blackboard } = await run('<SolveIK goal="0;0;2.59" joints="{q}" position_error="{left}"/>');
    expect(blackboard).toEqual({ left: expect.closeTo(1, 3) });
  });

  test('a goal inside an obstacle is not reachable, unless collisions are left aside', async () => {
    const ball = '<AddObstacle object="ball" shape="sphere" size="0.2" pose="0;0.6;0.8"/>';
    expect((await run(sequence(ball, '<IsReachable goal="0;0.6;0.8"/>'))).failure.message).toMatch(
      /collides with "ball"/,
    );
    expect((await run(sequence(ball, '<IsReachable goal="0;0.6;0.8" avoid_collisions="false"/>'))).status).toBe(
      'SUCCEEDED',
    );
  });

  test('a free base is sent to where the arm reaches, clear of the table', async () => {
    const table = '<AddObstacle object="table" size="0.6;0.6;0.5" pose="6;3;0.25" frame="map"/>';
    const solve = '<SolveIK goal="6;3;0.6;0;1;0;0" frame="map" free_base="true" joints="{q}" base_pose="{stand}"/>';
    const { blackboard } = await run(sequence(table, solve), { setup: { mount: planarPose(1, 1, 2) } });
    const reached = composePoses(blackboard.stand, porterArm.forward(blackboard.q));
    expect(reached.position).toEqual(near(6, 3, 0.6));
    expect(angleBetween(reached.orientation, DOWN)).toBeLessThan(1e-4);
    expect(distanceBetween(blackboard.stand.position, { x: 6, y: 3, z: 0 })).toBeGreaterThan(0.5);
  });

  test('the bounds of a bare position lie along its frame', async () => {
    const root = sequence(
      '<MoveToPose goal="0;2;0.8" frame="map" bounds="0;1.5;0;0;0;0"/>',
      '<ComputeFK frame="map" pose="{p}"/>',
    );
    const { x, y, z } = (await run(root, { setup: { mount: planarPose(0, 0, 1) } })).blackboard.p.position;
    expect([x, z, y > 0.499]).toEqual([expect.closeTo(0, 4), expect.closeTo(0.8, 4), true]);
  });
});

describe('moves', () => {
  test('MoveJoints takes values, some by name, or a posture', async () => {
    expect((await run('<MoveJoints joints="0.1;0.2;0.3;0.4;0.5;0.6"/>')).joints).toEqual([
      0.1, 0.2, 0.3, 0.4, 0.5, 0.6,
    ]);
    expect((await run('<MoveJoints joints="elbow=1; wrist_roll=2"/>')).joints).toEqual(READY.with(2, 1).with(5, 2));
    const { joints, elapsedMs } = await run('<MoveJoints posture="left"/>');
    expect([joints, elapsedMs]).toEqual([READY.with(0, 1.6), expect.closeTo(1000 * (1.6 / 1.5 + 0.5), 0)]);
  });

  test('it goes around an obstacle, or with no planner refuses; a removed one is gone', async () => {
    const straight = '<MoveJoints posture="left" planner="none"/>';
    expect((await run(sequence(POST, '<MoveJoints posture="left" time_limit="50"/>'))).joints).toEqual(
      READY.with(0, 1.6),
    );
    expect(await run(sequence(POST, straight))).toMatchObject({ failure: { code: 'no-path' }, joints: READY });
    expect((await run(sequence(POST, '<RemoveObstacle object="post"/>', straight))).status).toBe('SUCCEEDED');
  });

  test('lines, steps and arcs end where they should', async () => {
    expect((await run(`<MoveLinear goal="${text(home, 0.1, 0.1)}"/>`)).tool.position).toEqual(
      near(home.x + 0.1, 0.1, home.z),
    );
    expect((await run('<MoveRelative translation="0;0;0.1" axes="tool"/>')).tool.position).toEqual(
      near(home.x, 0, home.z - 0.1),
    );
    const turned = await run('<MoveRelative translation="0;0.1;0" rotation="0;0;0.5" axes="map"/>', {
      setup: { mount: planarPose(3, 3, Math.PI / 2) },
    });
    expect(turned.tool.position).toEqual(near(home.x + 0.1, 0, home.z));
    expect(angleBetween(turned.tool.orientation, quaternionFromRpy(0, Math.PI, 0.5))).toBeLessThan(1e-6);
  });

  test('a line into an obstacle is refused before anything moves', async () => {
    const { failure, joints } = await run(sequence(POST, '<MoveLinear goal="0.3;0.4;0.7"/>'));
    expect([failure.code, joints]).toEqual(['collision', READY]);
  });

  test('a planned trajectory is checked again when it is run', async () => {
    const [plan, execute] = ['<PlanMotion posture="left"/>', '<ExecuteTrajectory/>'];
    expect((await run(plan)).joints).toEqual(READY);
    expect((await run(sequence(plan, execute))).joints).toEqual(READY.with(0, 1.6));
    expect((await run(sequence(plan, POST, execute))).failure.code).toBe('collision');
    expect((await run(sequence(plan, '<MoveJoints joints="elbow=1"/>', execute))).failure.message).toMatch(
      /"elbow" is 0.4 from/,
    );
    const slow = jointTrajectory(porterArm, [READY, READY.with(0, 1)]);
    const rushed = { ...slow, points: slow.points.map((point) => ({ ...point, time: point.time / 2 })) };
    expect((await run(execute, { blackboard: { trajectory: rushed } })).failure.code).toBe('joint-limit');
    expect((await run(execute, { blackboard: { trajectory: { ...slow, points: [{ time: 0 }] } } })).failure.code).toBe(
      'bad-trajectory',
    );
  });

  test('two moves of one arm take turns', async () => {
    const { joints } = await run(
      '<Parallel><MoveJoints joints="elbow=1"/><MoveJoints joints="wrist_roll=1"/></Parallel>',
    );
    expect(joints).toEqual(READY.with(2, 1).with(5, 1));
  });

  test('a cancel ends when the arm has slowed to a stop', async () => {
    const { status, joints, elapsedMs } = await run('<MoveJoints joints="shoulder_pan=3"/>', { at: { 1000: cancel } });
    expect([status, joints[0], elapsedMs / 1000]).toEqual(['CANCELED', expect.closeTo(1.5, 1), expect.closeTo(1.5, 1)]);
  });

  test.each([
    ['<MoveJoints posture="lefft"/>', /no posture "lefft". Did you mean "left"/],
    ['<MoveJoints joints="1;2"/>', /6 joint values are needed, not 2/],
    ['<MoveLinear goal="1;2;3" frame="mapp"/>', /no link "mapp"/],
    ['<MoveJoints joints="elbo=1"/>', /Did you mean "elbow"/],
    ['<MoveJoints arm="other" posture="left"/>', /no arm "other"/],
    ['<MoveLinear goal="1;2"/>', /is not a pose. Write x;y;z,/],
    ['<MoveLinear goal="0,5;0;1"/>', /pose|point/],
    ['<MoveToPose goal="1;2;3" bounds="1;2"/>', /six widths/],
    ['<MoveJoints posture="left" velocity_scale="2"/>', /too large/],
  ])('%s is refused before the mission starts', async (root, message) => {
    await expect(run(root)).rejects.toThrow(message);
  });

  test.each([
    ['<AddObstacle object="a" shape="cylinder" size="1" pose="1;2;3"/>', /radius;length/],
    ['<GetObstaclePose object="cup"/>', /no obstacle "cup"/],
  ])('%s fails with the cause', async (root, message) => {
    expect((await run(root)).failure.message).toMatch(message);
  });
});

describe('a pause keeps the place', () => {
  const arc = `<MoveArc via="${text(home, 0.03, 0.0714143)}" goal="${text(home, 0.1, -0.1)}"/>`;
  const there = jointTrajectory(porterArm, [READY, READY.with(0, 1.5), READY.with(0, -0.5)]);

  test.each([
    ['a step', '<MoveRelative translation="0;0.4;0"/>', 600, { x: home.x, y: 0.4, z: home.z }],
    [
      "a goal in the tool's frame",
      '<MoveToPose goal="0;0.4;0;0;0;0" frame="tool"/>',
      300,
      { x: home.x, y: 0.4, z: home.z },
    ],
    ['an arc', arc, 1000, { x: home.x + 0.1, y: -0.1, z: home.z }],
    ['a trajectory that turns back', '<ExecuteTrajectory/>', 1800, porterArm.forward(READY.with(0, -0.5)).position],
  ])('%s does only the rest', async (_, root, time, { x, y, z }) => {
    const { plugins, tool } = porterAt();
    const { clock, start } = await rig({ plugins });
    const mission = start(root, { blackboard: { trajectory: there } });
    await clock.sleep(time);
    await pause(mission);
    const stopped = tool().position;
    await clock.sleep(5000);
    expect([tool().position, distanceBetween(stopped, { x, y, z }) > 0.02]).toEqual([stopped, true]);
    resume(mission);
    const path = [];
    for (let ended = false; !ended; path.push(tool().position))
      ended = await Promise.race([mission.result, clock.sleep(50)]);
    expect([(await mission.result).status, path.at(-1)]).toEqual(['SUCCEEDED', near(x, y, z)]);
    if (root === arc)
      for (const point of path) expect(distanceBetween(point, { ...home, x: home.x + 0.1 })).toBeCloseTo(0.1, 3);
    if (root.includes('Execute'))
      expect(Math.max(...path.map((point) => point.y))).toBeLessThanOrEqual(stopped.y + 1e-3);
  });

  const startUp = async (file, isReal = true) => {
    const driver = Object.assign(simulatedArm({ robot: porter }), isReal && { save: undefined });
    const { plugins } = porterAt(
      READY,
      { driver },
      { obstacles: [{ name: 'ball', type: 'sphere', radius: 0.1, pose: planarPose(5, 5, 0) }] },
    );
    const made = await storeRig({ plugins, file });
    const has = async (name) => (await made.record(`<GetObstaclePose object="${name}"/>`)).status === 'SUCCEEDED';
    return { ...made, has };
  };

  test('a real arm still knows after a power cut what an ended mission added, and a simulated one begins anew', async () => {
    const { record, store } = await startUp();
    const remove = (name) => `<RemoveObstacle object="${name}"/>`;
    await record(sequence(POST, POST.replace('post', 'gone'), remove('gone'), remove('ball')));
    const [real, simulated] = [await startUp(copyOf(store)), await startUp(copyOf(store), false)];
    expect([await real.has('post'), await real.has('gone'), await real.has('ball')]).toEqual([true, false, true]);
    expect(await simulated.has('post')).toBe(false);
  });

  // The row stands for what users have stored. It is never changed: make the code open it.
  test('stored obstacles of format 1 are known, and a newer format is refused', async () => {
    const { store } = await startUp();
    const withRow = (json) => startUp(withLasting(store, 'kinematics obstacles', json));
    const pose = '{"position":{"x":0,"y":0,"z":1},"orientation":{"x":0,"y":0,"z":0,"w":1}}';
    const { record } = await withRow(`{"format":1,"items":[["lamp",{"type":"sphere","radius":2,"pose":${pose}}]]}`);
    expect((await record('<MoveJoints posture="left"/>')).reason).toMatch(/collision.*"lamp"/);
    await expect(withRow('{"format":2}')).rejects.toThrow('newer-format');
  });

  test('after a restart the obstacles are back, and a step is finished', async () => {
    const root = sequence(
      POST,
      '<MoveRelative translation="0;-0.3;0"/>',
      '<MoveJoints posture="left" planner="none"/>',
    );
    const before = porterAt();
    const old = await rig({ plugins: before.plugins });
    const mission = old.start(root);
    await old.clock.sleep(500);
    const snapshot = JSON.parse(JSON.stringify(mission.snapshot()));
    await mission.suspend();
    const after = porterAt(before.now());
    const { failure } = await (
      await (await rig({ plugins: after.plugins })).executor.restore(missionOf(root), snapshot)
    ).result;
    expect([failure.message, after.tool().position]).toEqual([
      expect.stringContaining('"post"'),
      near(home.x, -0.3, home.z),
    ]);
  });
});

describe('the gripper', () => {
  const cup = (dy = 0) =>
    `<AddObstacle object="cup" shape="cylinder" size="0.025;0.06" pose="${text(home, 0, dy, -0.02)}"/>`;
  const table = `<AddObstacle object="table" size="0.3;0.3;0.1" pose="${text(home, 0, 0, -0.1)}"/>`;
  const up = '<MoveRelative translation="0;0;0.1"/>';
  const where = (key) => `<GetObstaclePose object="cup" pose="{${key}}"/>`;

  test.each([0, 0.01])(
    'closes until contact, and a held thing moves with the hand until it is let go (%d off centre)',
    async (dy) => {
      const root = sequence(
        table,
        cup(dy),
        '<CloseGripper object="{held}" reached="{gap}"/>',
        up,
        where('lifted'),
        '<OpenGripper/>',
        '<MoveRelative translation="-0.1;0;0"/>',
        where('left'),
      );
      const { reason, blackboard } = await run(root);
      expect([reason, blackboard.held, blackboard.gap]).toEqual([undefined, 'cup', expect.closeTo(0.025 + dy, 3)]);
      for (const key of ['lifted', 'left']) expect(blackboard[key].position).toEqual(near(home.x, dy, home.z + 0.08));
    },
  );

  test('a held thing is kept out of the table', async () => {
    const { failure } = await run(sequence(table, cup(), '<CloseGripper/>', '<MoveRelative translation="0;0;-0.01"/>'));
    expect(failure.details.between.toSorted()).toEqual(['cup', 'table']);
  });

  test('closing on nothing fails only if asked', async () => {
    expect((await run('<CloseGripper object="{held}" reached="{gap}"/>')).blackboard).toEqual({ held: '', gap: 0 });
    expect((await run('<CloseGripper require_object="true"/>')).failure.code).toBe('empty-grasp');
    expect((await run('<OpenGripper/>', { setup: { gripper: undefined } })).failure.code).toBe('no-gripper');
  });

  test('fingers that open into something say so', async () => {
    const wall = `<AddObstacle object="wall" size="0.1;0.01;0.02" pose="${text(home, 0, 0.03)}"/>`;
    expect((await run(sequence('<CloseGripper/>', wall, '<OpenGripper/>'))).failure.code).toBe('gripper-stalled');
  });
});

describe('TrackTarget', () => {
  const Belt = action('Belt', {
    ports: { part: output.unknown() },
    async run(_, { outputs, sleep, clock }) {
      for (; clock.now() < 3000; await sleep(50)) outputs.part = at(home.x, (0.1 * clock.now()) / 1000, home.z, DOWN);
    },
  });
  const options = { nodes: [Belt], blackboard: { part: at(home.x, 0, home.z, DOWN) } };
  const following = '<Parallel success_count="1"><Belt part="{part}"/><TrackTarget goal="{part}"/></Parallel>';

  test('follows a goal that moves, and stops when it is halted', async () => {
    const { status, tool } = await run(following, options);
    expect([status, tool.position]).toEqual(['SUCCEEDED', near(home.x, 0.295, home.z, 1.7)]);
  });

  test('stops before an obstacle', async () => {
    const wall = `<AddObstacle object="wall" size="0.2;0.02;0.2" pose="${text(home, 0, 0.2)}"/>`;
    const { failure, tool } = await run(sequence(wall, following.replace('"1"', '"2"')), options);
    expect([failure.code, tool.position.y]).toEqual(['collision', expect.closeTo(0.12, 1.5)]);
  });
});

describe('the plugin', () => {
  const bare = parseUrdf(urdf(sevenJoints('base', 'left_', '0 0.3 0'), sevenJoints('base', 'right_', '0 -0.3 0')));
  const twoArms = (robot) => {
    const driver = simulatedArm({ robot });
    return {
      plugins: [kinematics({ arms: { left: { driver, tip: 'left_tip' }, right: { driver, tip: 'right_tip' } } })],
      driver,
    };
  };

  test('two arms move at once, and links without a shape are named once', async () => {
    const { plugins, driver } = twoArms(bare);
    const root =
      '<Parallel><MoveJoints arm="left" joints="left_j1=2"/><MoveJoints arm="right" joints="right_j1=2"/></Parallel>';
    const { elapsedMs, log } = await runTree(sequence(root, root), { plugins });
    expect([elapsedMs, driver.positions()]).toMatchObject([expect.closeTo(1500, 0), { left_j1: 2, right_j1: 2 }]);
    expect(log).toEqual([
      expect.stringMatching(/not checked: left_l0, /),
      expect.stringMatching(/not checked: right_l0, /),
    ]);
  });

  test('one arm keeps clear of the other', async () => {
    const ball = [{ type: 'sphere', radius: 0.1 }];
    const robot = withShapes(bare, { left_l5: ball, right_l5: ball, left_l0: ball, right_l0: ball });
    const both = ['left', 'right'].map(
      (side, i) => `<MoveJoints arm="${side}" joints="${side}_j0=1.57;${side}_j1=${i ? 0.38 : -0.38}"/>`,
    );
    expect((await runTree(sequence(...both), twoArms(robot))).failure.details.between.toSorted()).toEqual([
      'left_l5',
      'right_l5',
    ]);
  });

  test("a user's solver and planner can be chosen by name", async () => {
    const plugin = {
      solvers: { mine: { solve: () => [READY] } },
      planners: { never: { plan: () => Promise.reject(new Error('Mine.')) } },
    };
    expect(
      (await run(`<SolveIK goal="${text(home)}" seed="1;1;1;1;1;1" solver="mine" joints="{q}"/>`, { plugin }))
        .blackboard.q,
    ).toEqual(READY);
    expect(
      (await run(sequence(POST, '<MoveJoints posture="left" planner="never"/>'), { plugin })).failure.message,
    ).toBe('Mine.');
  });

  test('a setup that does not fit the robot is refused at once', () => {
    expect(refusal(() => porterAt(READY, { tip: 'tol' }))).toMatch(/Did you mean "tool"/);
    expect(refusal(() => porterAt(READY, { postures: { bad: { elbow: 9 } } }))).toMatch(/"elbow" cannot go to 9/);
  });
});

test.each(['MoveJoints', 'PlanMotion', 'MoveRelative'])(
  '%s with no goal is refused before anything moves',
  async (type) => {
    await expect(run(`<${type}/>`)).rejects.toThrow(`missing-port: ${type} needs the port`);
  },
);

describe('an obstacle that is added while the arm moves', () => {
  const during = (ms, node, options = {}) =>
    run(
      `<ParallelAll><MoveJoints posture="left" velocity_scale="0.1"/><Delay delay_msec="${ms}">${node}</Delay></ParallelAll>`,
      options,
    );

  test('stops it short of the obstacle, if that is in its way', async () => {
    const { failure, joints } = await during(500, POST);
    expect(failure).toMatchObject({ code: 'collision', message: expect.stringMatching(/rest of the way.*"post"/) });
    expect(joints[0]).toBeGreaterThan(0.01);
    expect(joints[0]).toBeLessThan(0.3);
  });

  test('stops an arm that is behind its trajectory, as under a speed override', async () => {
    const arm = simulatedArm({ robot: porter, start: byName(porterArm, READY) });
    const driver = {
      ...Object.fromEntries(['connect', 'robot', 'positions'].map((name) => [name, arm[name].bind(arm)])),
      execute: (trajectory, call) => arm.execute(stretched(trajectory, 20), call),
    };
    const { failure } = await during(10_000, POST, { setup: { driver } });
    expect(failure).toMatchObject({ code: 'collision' });
    expect(arm.positions().shoulder_pan).toBeLessThan(0.3);
  });

  test.each([
    [500, '<AddObstacle object="post" shape="cylinder" size="0.03;2" pose="0.3;-0.3;1"/>'],
    [4000, `<AddObstacle object="ball" shape="sphere" size="0.02" pose="${text(home)}"/>`],
  ])('lets it go on, if that is aside or behind it (%#)', async (ms, node) => {
    const { status, joints } = await during(ms, node);
    expect([status, joints[0]]).toEqual(['SUCCEEDED', 1.6]);
  });
});

describe('a setup', () => {
  test('whose driver has no grip moves its arm, and fails at the gripper', async () => {
    const arm = simulatedArm({ robot: porter });
    const members = ['connect', 'robot', 'positions', 'execute'].map((name) => [name, arm[name].bind(arm)]);
    const setup = { driver: Object.fromEntries(members) };
    const { failure } = await run(sequence('<MoveJoints posture="ready"/>', '<OpenGripper/>'), { setup });
    expect(failure).toMatchObject({ code: 'unsupported', node: expect.stringContaining('OpenGripper') });
  });

  test('whose gripper cannot be driven is refused before anything moves', () => {
    const follower = porter.joints.find(({ mimic }) => mimic).name;
    expect(refusal(() => porterAt(READY, { gripper: { joint: follower } }))).toMatch(/only mimics "finger"/);
    const driver = simulatedArm({ robot: parseUrdf(urdf(sevenJoints('base'))) });
    const arm = { driver, tip: 'l5', gripper: { joint: 'j6' } };
    expect(refusal(() => kinematics({ arms: { arm } }))).toMatch(/"j6" has no ends/);
  });

  test('with a robot that was not awaited is told so', () => {
    expect(() => simulatedArm({ robot: Promise.resolve(porter) })).toThrow('await readUrdf(file)');
  });
});

test('a decimal comma in the position of a tool is named', async () => {
  await expect(run('<MoveToPose goal="0,4;0;0,5"/>')).rejects.toThrow('Write decimals with a point');
});
