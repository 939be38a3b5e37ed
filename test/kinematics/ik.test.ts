import {
  Chain,
  jacobianTranspose,
  midRange,
  nearPosture,
  nearSeed,
  parseUrdf,
  solveIk,
  solveIkByPriority,
  withPlanarBase,
} from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { angleBetween, quaternionFromRpy, rotateVector } from '../../src/geometry/quaternion.js';
import { distanceBetween } from '../../src/geometry/vector.js';
import { drawConfigurations, reaches } from '../bench/arm/targets.js';
import { at, DOWN, joint, planar, porter, porterArm, READY, redundant, refusal, sevenJoints, urdf } from './robots.js';

const posesOf = (chain, count) => drawConfigurations(chain, count).map((joints) => chain.forward(joints));
const point = (x, y, z) => ({ position: { x, y, z } });

describe('solvers', () => {
  test.each([
    ['six joints', porterArm],
    ['seven joints', redundant],
    ['two joints', planar],
  ])('damped least squares reaches every pose of %s, within limits', (_, chain) => {
    const missed = posesOf(chain, 300).filter((goal) => {
      const { converged, joints } = solveIk(chain, goal);
      return !(converged && reaches(chain, joints, goal, 1e-5));
    });
    expect(missed).toEqual([]);
  });

  test('so does the Jacobian transpose', () => {
    for (const goal of posesOf(redundant, 20)) {
      expect(reaches(redundant, solveIk(redundant, goal, { solver: jacobianTranspose }).joints, goal, 1e-5)).toBe(true);
    }
  });

  test('a goal half a turn from the seed is reached', () => {
    const wheel = new Chain(parseUrdf(urdf(joint('j', 'continuous', 'base', 'wheel'))), { tip: 'wheel' });
    const { joints } = solveIk(wheel, at(0, 0, 0, { x: 0, y: 0, z: 1, w: 0 }), { maxAttempts: 1 });
    expect(Math.abs(joints[0])).toBeCloseTo(Math.PI, 4);
    expect(solveIk(wheel, wheel.forward([1]), { seed: [20] }).joints[0]).toBeCloseTo(1 + 6 * Math.PI, 4);
  });

  const analytic = {
    solve({ tasks: [{ goal }] }) {
      const { x, y } = goal.position;
      const elbow = Math.acos((x * x + y * y - 2) / 2);
      return [elbow, -elbow].map((b) => [Math.atan2(y, x) - b / 2 + 2 * Math.PI, b]);
    },
  };

  test("of an analytic solver's branches, the nearest to the seed is taken, brought within limits", () => {
    const solve = (seed) => solveIk(planar, point(1, 1, 0), { solver: analytic, seed }).joints;
    expect(solve([0, 1])).toEqual([expect.closeTo(0), expect.closeTo(Math.PI / 2)]);
    expect(solve([1, -1])).toEqual([expect.closeTo(Math.PI / 2), expect.closeTo(-Math.PI / 2)]);
  });

  test("a solver's wrong answer is never passed on as a solution", () => {
    expect(solveIk(planar, point(5, 0, 0), { solver: analytic }).converged).toBe(false);
    expect(solveIk(planar, point(1, 1, 0), { solver: { solve: () => [[0, 0]] } })).toMatchObject({
      converged: false,
      positionError: expect.closeTo(Math.SQRT2),
    });
    const outsideLimits = planar.forward([0, 3.1]);
    expect(solveIk(planar, outsideLimits, { solver: { solve: () => [[0, 3.1]] } }).converged).toBe(false);
  });
});

describe('results', () => {
  test('a miss gives the distance left', () => {
    expect(solveIk(planar, point(3, 4, 0))).toMatchObject({ converged: false, positionError: expect.closeTo(3, 4) });
  });

  test('the condition number is that of the Jacobian', () => {
    // With the elbow square, the Jacobian of the position is [[-1, -1], [1, 0]].
    const { conditionNumber } = solveIk(planar, point(1, 1, 0), { seed: [0, Math.PI / 2] });
    expect(conditionNumber).toBeCloseTo((3 + Math.sqrt(5)) / 2, 5);
    const upright = [0, 0, 0, 0, 0, 0];
    expect(solveIk(porterArm, porterArm.forward(upright), { seed: upright }).conditionNumber).toBeGreaterThan(1e6);
  });

  test('a refused solution is replaced by another, or counted', () => {
    expect(solveIk(planar, point(1, 1, 0), { seed: [0, 1], accept: ([, b]) => b < 0 }).joints[1]).toBeLessThan(0);
    const none = solveIk(planar, point(1, 1, 0), { accept: () => false, maxAttempts: 20 });
    expect(none.converged).toBe(false);
    expect(none.rejected).toBeGreaterThan(0);
  });

  test('the same call gives the same answer, and a time limit ends the search', () => {
    const [goal] = posesOf(redundant, 1);
    expect(solveIk(redundant, goal)).toEqual(solveIk(redundant, goal));
    expect(solveIk(planar, point(3, 4, 0), { maxAttempts: Infinity, timeLimitMs: 0 }).converged).toBe(false);
  });

  test.each([
    [point(Number.NaN, 0, 0), {}, /bad-pose/],
    [{ ...point(1, 0, 0), bounds: { x: [1, -1] } }, {}, /bad-bounds/],
    [{ ...point(1, 0, 0), bounds: { jaw: [0, 1] } }, {}, /Did you mean "yaw"/],
    [point(1, 0, 0), { locked: { a: 4 } }, /cannot be locked at 4/],
    [point(1, 0, 0), { only: ['c'] }, /unknown-joint/],
    [point(1, 0, 0), { positionTolerance: 0 }, /RangeError: positionTolerance must be a number above 0, not 0/],
    [point(1, 0, 0), { maxAttempts: Number.NaN }, /RangeError: maxAttempts must be/],
    [point(1, 0, 0), { timeLimitMs: -1 }, /RangeError: timeLimitMs must be/],
    [{ x: 1, y: 0, z: 0 }, {}, /bad-pose: The goal needs finite numbers, as position: \{ x, y, z \}/],
    [point(1, 0, 0), { seed: 42 }, /TypeError: The seed of IK is the joint values/],
  ])('refuses bad input %#', (goal, options, message) => {
    expect(refusal(() => solveIk(planar, goal, options))).toMatch(message);
  });
});

describe('goals', () => {
  test('a region lets the tool stop at its near side', () => {
    const goal = { ...at(1.2, 0, 0.5, DOWN), bounds: { x: [-0.7, 0.7], z: [-0.1, 0.1] } } as const;
    expect(solveIk(porterArm, at(1.2, 0, 0.5, DOWN)).converged).toBe(false);
    const { position, orientation } = porterArm.forward(solveIk(porterArm, goal).joints);
    expect(position.x).toBeGreaterThan(0.5 - 1e-5);
    expect(Math.abs(position.y)).toBeLessThan(1e-5);
    expect(Math.abs(position.z - 0.5)).toBeLessThan(0.1 + 1e-5);
    expect(angleBetween(orientation, DOWN)).toBeLessThan(1e-5);
  });

  test.each([
    ['roll', { x: 1, y: 0, z: 0 }],
    ['pitch', { x: 0, y: 1, z: 0 }],
    ['yaw', { x: 0, y: 0, z: 1 }],
  ])('a free %s keeps only that axis, so five joints are enough', (axis, direction) => {
    for (const joints of drawConfigurations(porterArm, 20)) {
      const turned = new Chain(porter, {
        tip: 'tool',
        tool: at(0, 0, 0, quaternionFromRpy(...[...'xyz'].map((key) => 2 * direction[key]))),
      });
      const goal = { ...turned.forward(joints), bounds: { [axis]: [-Infinity, Infinity] } };
      const result = solveIk(porterArm, goal, { locked: { wrist_roll: joints[5] } });
      expect(result.converged).toBe(true);
      const [reached, wanted] = [porterArm.forward(result.joints), goal].map((pose) =>
        rotateVector(pose.orientation, direction),
      );
      expect(distanceBetween(reached, wanted)).toBeLessThan(2e-5);
    }
  });

  test('bounds on an angle hold', () => {
    const result = solveIk(planar, { ...at(1, 1, 0), bounds: { yaw: [1, 2] } }, { seed: [1.5, -1.5] });
    expect(result.joints).toEqual([expect.closeTo(0), expect.closeTo(Math.PI / 2)]);
    expect(solveIk(planar, { ...at(1, 1, 0), bounds: { yaw: [2, 3] } }).converged).toBe(false);
  });

  test('only the chosen joints move', () => {
    const { converged, joints } = solveIk(porterArm, point(0.4, 0.3, 0.7), {
      seed: READY,
      only: ['shoulder_pan', 'shoulder_lift', 'elbow'],
    });
    expect([converged, joints.slice(3)]).toEqual([true, READY.slice(3)]);
  });

  test.each([3, 500])('a free base drives %d m to a goal', (distance) => {
    const mobile = new Chain(withPlanarBase(porter), { tip: 'tool' });
    const goal = at(distance, -distance, 0.5, DOWN);
    expect(reaches(mobile, solveIk(mobile, goal).joints, goal, 1e-5)).toBe(true);
  });
});

describe('objectives', () => {
  const goal = redundant.forward([0.5, 0.8, 0.4, -1.2, 0.3, 0.7, 0]);
  const seed = [2, 1, -2, -1, 2, 1, 0];

  test('a posture that is on the way is reached', () => {
    const { joints } = solveIk(redundant, goal, {
      seed: [1, 1, -0.5, -1, 1, 1, 0],
      objectives: [nearPosture({ j2: 0.4 })],
    });
    expect(joints[2]).toBeCloseTo(0.4, 3);
    expect(reaches(redundant, joints, goal, 1e-5)).toBe(true);
  });

  test.each([
    ['nearSeed', nearSeed(), (joints) => Math.hypot(...joints.map((value, j) => value - seed[j]))],
    [
      'midRange',
      midRange(),
      (joints) => Math.hypot(...joints.slice(0, 6).map((value, j) => value / redundant.joints[j].upper)),
    ],
    ["the user's own", (joints) => joints[0], (joints) => joints[0]],
  ])('%s gets better, and the goal is kept', (_, objective, measure) => {
    const { joints } = solveIk(redundant, goal, { seed, objectives: [objective] });
    expect(measure(joints)).toBeLessThan(measure(solveIk(redundant, goal, { seed }).joints) - 1e-4);
    expect(reaches(redundant, joints, goal, 1e-5)).toBe(true);
  });
});

describe('priorities', () => {
  const twoArms = parseUrdf(
    urdf(
      joint('rail', 'prismatic', 'base', 'torso', { axis: '0 1 0', range: [-5, 5] }),
      sevenJoints('torso', 'left_', '0 0.2 0'),
      sevenJoints('torso', 'right_', '0 -0.2 0'),
    ),
  );
  const [left, right] = ['left_tip', 'right_tip'].map((tip) => new Chain(twoArms, { tip }));

  test('two goals that agree are both met', () => {
    const result = solveIkByPriority([
      { chain: left, goal: at(0.5, 2.5, 0.4, DOWN) },
      { chain: right, goal: at(0.5, 1.5, 0.4, DOWN) },
    ]);
    expect(result.jointNames).toHaveLength(15);
    expect(reaches(left, result.joints.slice(0, 8), at(0.5, 2.5, 0.4, DOWN), 1e-5)).toBe(true);
    expect(reaches(right, [result.joints[0], ...result.joints.slice(8)], at(0.5, 1.5, 0.4, DOWN), 1e-5)).toBe(true);
  });

  test('in a conflict the first is met, and the second comes as near as it can', () => {
    const tasks = [
      { chain: left, goal: point(0, 2, 0.2) },
      { chain: right, goal: point(0, -2, 0.2) },
    ];
    for (const order of [tasks, tasks.toReversed()]) {
      const { converged, goals } = solveIkByPriority(order);
      expect([converged, goals[0].converged]).toEqual([false, true]);
      expect(goals[1].positionError).toBeCloseTo(4 - 0.4 - 2 * 0.98, 2);
    }
  });

  test('a first goal out of reach still has its way', () => {
    const { goals } = solveIkByPriority([
      { chain: left, goal: point(0, 9, 0.2) },
      { chain: right, goal: point(0.3, 4.5, 0.5) },
    ]);
    expect(goals).toMatchObject([{ positionError: expect.closeTo(9 - 5.2 - 0.98, 3) }, { converged: true }]);
  });
});
