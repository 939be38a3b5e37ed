import * as kinematics from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { angleBetween, quaternionFromYaw } from '../../src/geometry/quaternion.js';
import { distanceBetween } from '../../src/geometry/vector.js';
import { checkTrajectory } from '../../src/kinematics/motion/limits.js';
import { brakingFrom } from '../../src/kinematics/motion/replay.js';
import { Tracker } from '../../src/kinematics/motion/tracking.js';
import { drawScene, withLimbs } from '../bench/arm/scenes.js';
import { drawConfigurations, reaches } from '../bench/arm/targets.js';
import { expectWithinLimits, samplesOf } from './oracles.js';
import { at, DOWN, planar, porterArm, READY, redundant, refusal } from './robots.js';

const { arcTrajectory, CollisionChecker, jointTrajectory, linearTrajectory, offsetPose, planMotion, sampleTrajectory } =
  kinematics;
const home = porterArm.forward(READY);
const shifted = (x, y, z) => offsetPose(home, { translation: { x, y, z } });
const toolPath = (trajectory, chain = porterArm) =>
  samplesOf(trajectory, 0.007).map(({ positions }) => chain.forward(positions));
const durationOf = ({ points }) => points.at(-1).time;

describe('joint moves', () => {
  test('take the least time that the limits allow', () => {
    // 2 rad/s and 4 rad/s²: half a second to speed up, which covers half a radian.
    expect(
      durationOf(
        jointTrajectory(planar, [
          [0, 0],
          [3, 1],
        ]),
      ),
    ).toBeCloseTo(2);
    expect(
      durationOf(
        jointTrajectory(planar, [
          [0, 0],
          [0.25, 0],
        ]),
      ),
    ).toBeCloseTo(0.5);
    expect(
      durationOf(
        jointTrajectory(
          planar,
          [
            [0, 0],
            [3, 1],
          ],
          { velocityScale: 0.5 },
        ),
      ),
    ).toBeCloseTo(3.25);
    expect(
      durationOf(
        jointTrajectory(planar, [
          [1, 1],
          [1, 1],
        ]),
      ),
    ).toBe(0);
  });

  test('stay within the limits, and refuse a goal outside them', () => {
    const waypoints = drawConfigurations(porterArm, 6);
    const trajectory = jointTrajectory(porterArm, waypoints);
    expectWithinLimits(porterArm, trajectory);
    expect(trajectory.points.at(-1).positions).toEqual(waypoints.at(-1));
    expect(
      refusal(() =>
        jointTrajectory(planar, [
          [0, 0],
          [0, 3.5],
        ]),
      ),
    ).toMatch(/"b" cannot go to 3.5/);
  });

  test('a joint that is measured just outside its limit can come back', () => {
    expect(() => checkTrajectory(planar.joints, jointTrajectory(planar, [[3.001, 0], { b: 1 }, [0, 0]]))).not.toThrow();
  });
});

describe('moves of the tool', () => {
  test('a line is straight, within its speed, and ends at the goal', () => {
    const goal = offsetPose(shifted(0.1, 0.3, -0.2), { rotation: quaternionFromYaw(1) });
    const trajectory = linearTrajectory(porterArm, READY, goal, { speed: 0.2 });
    const length = distanceBetween(home.position, goal.position);
    const path = toolPath(trajectory).map(({ position }) => position);
    for (const [i, point] of path.entries()) {
      expect(distanceBetween(home.position, point) + distanceBetween(point, goal.position)).toBeCloseTo(length, 7);
      if (i > 0) expect(distanceBetween(path[i - 1], point) / 0.007).toBeLessThan(0.202);
    }
    expect(durationOf(trajectory)).toBeLessThan(length / 0.2 + 0.5);
    expect(reaches(porterArm, trajectory.points.at(-1).positions, goal, 1e-7)).toBe(true);
    expectWithinLimits(porterArm, trajectory);
  });

  test('a fast line is slowed to what the joints can do', () => {
    const start = [0, 0.6, 0.2, 1.2, 0.1, 0.9, 0];
    const goal = offsetPose(redundant.forward(start), { translation: { x: -0.2, y: -0.5, z: 0.1 } });
    expectWithinLimits(redundant, linearTrajectory(redundant, start, goal, { speed: 50, angularSpeed: 50 }));
  });

  test("a relative move may be along the tool's own axes", () => {
    const { position } = offsetPose(home, { translation: { x: 0, y: 0, z: 0.1 }, axes: 'tool' });
    expect(distanceBetween(position, shifted(0, 0, -0.1).position)).toBeLessThan(1e-9);
  });

  test.each([1, -1])('an arc keeps its radius through the via point, also the long way round (%d)', (side) => {
    const centre = shifted(0.1, 0, 0).position;
    const via = shifted(0.1, 0.1 * side, 0).position;
    const trajectory = arcTrajectory(porterArm, READY, {
      via,
      goal: { position: shifted(0.1, -0.1 * side, 0).position },
    });
    const path = toolPath(trajectory);
    for (const { position, orientation } of path) {
      expect(distanceBetween(position, centre)).toBeCloseTo(0.1, 4);
      expect(angleBetween(orientation, DOWN)).toBeLessThan(1e-4);
    }
    expect(Math.min(...path.map(({ position }) => distanceBetween(position, via)))).toBeLessThan(0.002);
    expectWithinLimits(porterArm, trajectory);
  });

  test('a chain with few joints follows a line of positions', () => {
    const path = toolPath(linearTrajectory(planar, [0, Math.PI / 2], { position: { x: 1, y: 0, z: 0 } }), planar);
    expect(Math.max(...path.map(({ position }) => Math.abs(position.x - 1)))).toBeLessThan(1e-6);
  });

  test('what cannot be followed is refused, with how far it got', () => {
    expect(refusal(() => linearTrajectory(porterArm, READY, shifted(1, 0, 0)))).toMatch(
      /can go only 2\d% of the way, where 0\.7\d+ m/,
    );
    const throughStraightWrist = [[0, 0.2, 1.4, 0, 0.3, 0], porterArm.forward([0, 0.2, 1.4, 0, -0.3, 0])];
    expect(refusal(() => linearTrajectory(porterArm, ...throughStraightWrist))).toMatch(/singularity/);
    const pastTheAxis = at(-home.position.x, 0.01, home.position.z + 0.3, DOWN);
    expect(refusal(() => linearTrajectory(porterArm, READY, pastTheAxis, { maxCondition: Infinity }))).toMatch(
      /jump|limit/,
    );
    expect(refusal(() => linearTrajectory(porterArm, READY, shifted(0, 0.2, 0), { maxJump: 0.001 }))).toMatch(
      /would have to jump/,
    );
    const inLine = { via: shifted(0.1, 0, 0).position, goal: shifted(0.2, 0, 0) };
    expect(refusal(() => arcTrajectory(porterArm, READY, inLine))).toMatch(/lie on one line/);
  });
});

describe('braking', () => {
  test('from full speed takes the time that the acceleration needs', () => {
    const stop = brakingFrom(
      jointTrajectory(planar, [
        [-3, 0],
        [3, 0],
      ]),
      1.5,
      planar.joints,
    );
    expect(durationOf(stop)).toBeCloseTo(0.5, 1);
  });

  test('at any moment stays on the path and within the limits', () => {
    const arc = { via: shifted(0.1, 0.1, 0).position, goal: shifted(0.2, 0, 0) };
    const trajectory = arcTrajectory(porterArm, READY, arc, { speed: 5 });
    const corners = jointTrajectory(porterArm, drawConfigurations(porterArm, 3));
    for (let share = 0; share <= 1.05; share += 0.03) {
      for (const moving of [trajectory, corners]) {
        const time = share * durationOf(moving);
        const stop = brakingFrom(moving, time, porterArm.joints);
        expect(stop.points[0].positions).toEqual(sampleTrajectory(moving, time).positions);
        expect(() => checkTrajectory(porterArm.joints, stop)).not.toThrow();
        if (moving === corners) continue;
        for (const { position } of toolPath(stop))
          expect(distanceBetween(position, shifted(0.1, 0, 0).position)).toBeCloseTo(0.1, 4);
      }
    }
  });
});

describe('planning', () => {
  test.each([
    ['six', porterArm],
    ['seven', withLimbs(kinematics, redundant, 0.04)],
  ])('%s joints get around obstacles, within all limits', async (_, chain) => {
    for (let seed = 1; seed <= 4; seed++) {
      const { start, goal, scene } = drawScene(kinematics, chain, seed);
      const trajectory = await planMotion(chain, start, goal, { scene, timeLimitMs: 50_000 });
      const checker = new CollisionChecker(chain, { ...scene, clearance: 1e-4 });
      expect(checker.contactAlong(start, goal)).toBeDefined();
      expect(samplesOf(trajectory, 0.005).filter(({ positions }) => checker.contact(positions))).toEqual([]);
      expect([trajectory.points[0].positions, trajectory.points.at(-1).positions]).toEqual([start, goal]);
      expectWithinLimits(chain, trajectory);
    }
  });

  const post = { name: 'post', type: 'cylinder', radius: 0.03, length: 2, pose: at(0.4, 0, 1) } as const;
  const scene = { obstacles: [post] };
  const [left, right] = [READY.with(0, 1), READY.with(0, -1)];

  test('to a pose, and the same seed gives the same motion', async () => {
    const plan = () => planMotion(porterArm, left, porterArm.forward(right), { scene, timeLimitMs: 50_000 });
    const trajectory = await plan();
    expect(reaches(porterArm, trajectory.points.at(-1).positions, porterArm.forward(right), 1e-5)).toBe(true);
    expect(await plan()).toEqual(trajectory);
  });

  test.each([
    [READY, right, {}, /At the start, "\w+" collides with "post"/],
    [left, READY, {}, /At the goal, "\w+" collides with "post"/],
    [left, at(0.4, 0, 0.7, DOWN), {}, /In every posture .* collides with/],
    [left, { position: { x: 0, y: 0, z: 2.59 } }, {}, /out of reach: 1 m and 0 rad are left/],
    [left, { elbow: 9 }, {}, /"elbow" cannot go to 9/],
    [left, right, { timeLimitMs: 0 }, /found no path. On the straight move/],
    [
      left,
      right,
      { planner: { plan: async ({ start, goals }) => [start, goals[0]] } },
      /On the planner's path, .* "post"/,
    ],
    [left, right, { planner: { plan: async ({ start }) => [start] } }, /does not lead from the start to a goal/],
  ])('says why there is no motion (%#)', async (start, goal, options, message) => {
    await expect(planMotion(porterArm, start, goal, { scene, ...options })).rejects.toThrow(message);
  });

  test("a user's planner is used", async () => {
    const upright = [0, -0.5, 0.3, 0, 0, 0];
    const planner = { plan: async ({ start, goals }) => [start, upright.with(0, 1), upright.with(0, -1), goals[0]] };
    const { points } = await planMotion(porterArm, left, right, { scene, planner });
    expect(points.map(({ positions }) => positions)).toContainEqual(upright.with(0, 1));
  });

  test('a cancel ends a search that would go on', async () => {
    const walled = withLimbs(kinematics, planar, 0.05);
    const obstacles = [{ ...post, pose: at(0.5, 0, 0) }];
    const controller = new AbortController();
    const planning = planMotion(walled, [1, 0], [-1, 0], {
      scene: { obstacles },
      timeLimitMs: Infinity,
      signal: controller.signal,
    });
    controller.abort(new Error('canceled'));
    await expect(planning).rejects.toThrow('canceled');
  });
});

describe('tracking', () => {
  const track = (chain, start, goalAt, steps) => {
    const tracker = new Tracker(chain, start, 0.05);
    return Array.from({ length: steps }, (_, i) => {
      const step = tracker.step(goalAt(i * 0.05), i && 0.05);
      checkTrajectory(chain.joints, step);
      return distanceBetween(chain.forward(step.points[0].positions).position, goalAt(i * 0.05).position);
    });
  };

  test('catches up with a target that circles, and stays with it', () => {
    const gaps = track(porterArm, READY, (time) => shifted(0.1 * Math.cos(time), 0.1 + 0.1 * Math.sin(time), 0), 120);
    expect(gaps[0]).toBeGreaterThan(0.1);
    expect(Math.max(...gaps.slice(30))).toBeLessThan(0.002);
  });

  test('keeps within the limits when the target leaps about, out of reach too', () => {
    const goals = drawConfigurations(porterArm, 20).map((joints, i) =>
      offsetPose(porterArm.forward(joints), { translation: { x: i % 2, y: 0, z: 0 } }),
    );
    expect(track(porterArm, READY, (time) => goals[Math.floor(time / 1.5)], 590)).toHaveLength(590);
  });
});
