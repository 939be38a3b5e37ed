import { checkMission, UnknownOutcomeError } from 'missiontree';
import { Chain, CollisionChecker, kinematics, parseUrdf, simulatedArm, withShapes } from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { planarPose } from '../../src/geometry/planar.js';
import { cancel, missionOf, rig, runTree } from '../run-tree.js';
import { joint, urdf } from './robots.js';

const BAR = '<box size="0.9 0.1 0.1"/>';
/** A bar that turns about one end, and at 0 points along x. */
const bar = (name, y, geometry = BAR) =>
  joint(`${name}_j`, 'revolute', 'base', name, { xyz: `0 ${y} 0` }).replace(
    `<link name="${name}"/>`,
    `<link name="${name}"><collision><origin xyz="0.5 0 0"/><geometry>${geometry}</geometry></collision></link>`,
  );
const pair = parseUrdf(urdf(bar('left', 0.5), bar('right', -0.5)));
const single = parseUrdf(urdf(bar('bar', 0)));

/** Two bars 1 m apart, set up in each of the ways that there are. */
const SETUPS = {
  'of one robot'() {
    const driver = simulatedArm({ robot: pair });
    return { left: { driver, tip: 'left' }, right: { driver, tip: 'right' } };
  },
  'with a driver each': () => ({
    left: { driver: simulatedArm({ robot: pair }), tip: 'left' },
    right: { driver: simulatedArm({ robot: pair }), tip: 'right' },
  }),
  'of two robots': () => ({
    left: { driver: simulatedArm({ robot: single }), tip: 'bar', mount: planarPose(3, 2.5, 0) },
    right: { driver: simulatedArm({ robot: single }), tip: 'bar', mount: () => planarPose(3, 1.5, 0) },
  }),
};

const turn = (arm, angle, more = '') => `<MoveJoints arm="${arm}" joints="${angle}" planner="none" ${more}/>`;
const atOnce = (...nodes) => `<ParallelAll>${nodes.join('')}</ParallelAll>`;
const inOrder = (...nodes) => `<Sequence>${nodes.join('')}</Sequence>`;

describe.each(Object.entries(SETUPS))('two arms %s', (_, setUp) => {
  async function run(root, { arms = setUp(), ...options } = {}) {
    const result = await runTree(root, { plugins: [kinematics({ arms })], ...options });
    const angles = Object.values(arms).map(({ driver, tip }) => driver.positions()[`${tip}_j`]);
    return { ...result, angles };
  }

  test('move at once when their ways do not cross', async () => {
    expect(await run(atOnce(turn('left', 1), turn('right', -1)))).toMatchObject({ angles: [1, -1], elapsedMs: 1000 });
  });

  test('do not both go to one place', async () => {
    const { failure, angles } = await run(atOnce(turn('left', -0.8), turn('right', 0.8)));
    expect([failure.code, angles]).toEqual(['collision', [-0.8, 0]]);
  });

  test('take turns through a place that both pass', async () => {
    const { angles, elapsedMs } = await run(atOnce(turn('left', -3), turn('right', 3)), { arms: apart(setUp()) });
    expect([angles, elapsedMs]).toEqual([[-3, 3], expect.closeTo(4000)]);
  });

  test('the later waits for the earlier to leave its goal', async () => {
    const root = inOrder(turn('left', -1), atOnce(turn('left', 1), turn('right', 1)));
    expect(await run(root)).toMatchObject({ status: 'SUCCEEDED', angles: [1, 1], elapsedMs: 3500 });
  });

  test('one that waits can be canceled', async () => {
    const root = atOnce(turn('left', -0.8, 'velocity_scale="0.01"'), turn('right', 0.8));
    const { status, angles, elapsedMs } = await run(root, { at: { 1000: cancel } });
    expect([status, angles[1], elapsedMs < 1100]).toEqual(['CANCELED', 0, true]);
  });

  test('a tracker stops short of the other’s way', async () => {
    const arms = setUp();
    arms.right.tool = planarPose(1, 0, 0);
    const track = '<TrackTarget arm="right" goal="0;3;0" tolerance="0.01"/>';
    const { failure, angles } = await run(atOnce(turn('left', -0.9, 'velocity_scale="0.1"'), track), { arms });
    expect([failure.code, angles[0], angles[1] < 0.35]).toEqual(['collision', -0.9, true]);
  });
});

/** Leaves each bar's far half, so that a bar passes the other's pivot. */
function apart(arms) {
  const tips = (robot) =>
    withShapes(
      robot,
      Object.fromEntries(
        robot.links.slice(1).map(({ name }) => [name, [{ type: 'sphere', radius: 0.1, pose: planarPose(0.7, 0, 0) }]]),
      ),
    );
  const drivers = new Map(
    Object.values(arms).map(({ driver }) => [driver, simulatedArm({ robot: tips(driver.robot()) })]),
  );
  for (const arm of Object.values(arms)) arm.driver = drivers.get(arm.driver);
  return arms;
}

test('an arm that is not known to have stopped keeps its way', async () => {
  const arms = SETUPS['with a driver each']();
  arms.left.driver.execute = () => Promise.reject(new UnknownOutcomeError('The link broke.'));
  const { start } = await rig({ plugins: [kinematics({ arms })] });
  await start(turn('left', -0.8)).result;
  expect((await start(turn('right', 0.8)).result).failure.message).toMatch(/"left" is not known to have stopped/);
  expect((await start(turn('right', -0.8)).result).status).toBe('SUCCEEDED');
});

describe('an arm that rides a robot', () => {
  const JOB =
    '<BehaviorTree ID="Job"><SubTree ID="Go"/></BehaviorTree><BehaviorTree ID="Go"><MoveJoints joints="1"/></BehaviorTree>';
  async function run(call) {
    const arm = (rides, x) => ({
      driver: simulatedArm({ robot: single }),
      tip: 'bar',
      rides,
      mount: planarPose(x, 0, 0),
    });
    const arms = { a: arm('r1', 0), b: arm('r2', 9) };
    const { failure } = await runTree(`<SubTree ID="Job" ${call}/>`, { more: JOB, plugins: [kinematics({ arms })] });
    return failure?.code ?? Object.keys(arms).find((name) => arms[name].driver.positions().bar_j === 1);
  }

  test.each([
    ['', 'a'],
    ['robot="r2"', 'b'],
    ['arm="b"', 'b'],
    ['robot="r3"', 'no-arm'],
  ])('in a tree with %j is %s', async (call, expected) => {
    expect(await run(call)).toBe(expected);
  });
});

describe('a link whose collision shape has not been read', () => {
  const robot = parseUrdf(urdf(bar('bar', 0, '<mesh filename="bar.stl"/>')));
  const pluginsFor = (robot) => [kinematics({ arms: { arm: { driver: simulatedArm({ robot }), tip: 'bar' } } })];
  const MOVE = '<MoveJoints joints="1"/>';

  test('is named by the checker, and nothing starts', async () => {
    const plugins = pluginsFor(robot);
    expect(checkMission(missionOf(MOVE), { plugins })).toMatchObject([
      { severity: 'error', code: 'no-shape', message: expect.stringContaining('bar.stl') },
    ]);
    await expect(runTree(MOVE, { plugins })).rejects.toThrow('no-shape');
    expect(() => new CollisionChecker(new Chain(robot, { tip: 'bar' }))).toThrow('bar.stl');
  });

  test.each([
    ['collision', 'colision'],
    ['geometry', 'geomtry'],
  ])('is also one whose <%s> is misspelt', async (right, wrong) => {
    const plugins = pluginsFor(parseUrdf(urdf(bar('bar', 0).replaceAll(right, wrong))));
    await expect(runTree(MOVE, { plugins })).rejects.toThrow(/no-shape.*<box> cannot be read/);
  });

  test('does not stand in the way of a question', async () => {
    expect((await runTree('<ComputeFK pose="{p}"/>', { plugins: pluginsFor(robot) })).status).toBe('SUCCEEDED');
  });

  test('can be waived', async () => {
    expect((await runTree(MOVE, { plugins: pluginsFor(withShapes(robot, { bar: [] })) })).status).toBe('SUCCEEDED');
  });
});

test('after a restart, MoveThroughJoints goes on to the waypoint that it was on its way to', async () => {
  const root = '<MoveThroughJoints waypoints="1 | 0 | 1 | 0 | -1"/>';
  const armAt = (start) => ({ driver: simulatedArm({ robot: single, start }), tip: 'bar' });
  const entries = [];
  const journal = { record: (mission) => entries.push(JSON.stringify(mission.snapshot())) };
  const arm = armAt({});
  const old = await rig({ plugins: [kinematics({ arms: { arm } })], journal });
  const mission = old.start(root);
  await old.clock.sleep(3500);
  const [last, start] = [JSON.parse(entries.at(-1)), arm.driver.positions()];
  await mission.suspend();

  const after = armAt(start);
  after.driver.restore = undefined;
  const { executor, clock } = await rig({ plugins: [kinematics({ arms: { arm: after } })] });
  await (await executor.restore(missionOf(root), last)).result;
  // Half a radian to the fourth waypoint, and one to the fifth.
  expect([start.bar_j, clock.now(), after.driver.positions().bar_j]).toEqual([0.5, expect.closeTo(1707, -1), -1]);
});
