import { readFileSync } from 'node:fs';
import * as kinematics from 'missiontree/kinematics';
import { expect, test } from 'vitest';
import { withoutMimics } from '../../../src/kinematics/mimic-values.js';
import { drawScene, withLimbs } from '../../bench/arm/scenes.js';
import { drawConfigurations, reaches } from '../../bench/arm/targets.js';
import { expectWithinLimits, jacobianError, samplesOf } from '../../kinematics/oracles.js';
import { at } from '../../kinematics/robots.js';
import { corpusPath } from '../corpus-path.js';

const { Chain, CollisionChecker, readUrdf, planMotion, solveIk, solveIkByPriority, withPlanarBase } = kinematics;
const read = (name) => JSON.parse(readFileSync(corpusPath('corpus/robots', name), 'utf8'));
const chainOf = async ({ urdf, base, tip }) =>
  new Chain(await readUrdf(corpusPath('corpus/robots', urdf)), { base, tip });

test.each(read('fk.json'))(
  'FK of $urdf to $tip agrees with KDL, and its Jacobian with differences',
  async (reference) => {
    const chain = await chainOf(reference);
    for (const { q, position, orientation } of reference.cases) {
      const joints = withoutMimics(chain, q);
      const pose = chain.forward(joints);
      const found = [...Object.values(pose.position), ...Object.values(pose.orientation)];
      const expected = [...position, ...orientation.map((part) => part * Math.sign(orientation[3]))];
      expect(Math.max(...found.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(1e-9);
      expect(jacobianError(chain, joints)).toBeLessThan(1e-7);
    }
  },
);

test.each(read('ik-baseline.json').chains)('IK solves the 1,000 targets of $urdf to $tip', async (baseline) => {
  const chain = await chainOf(baseline);
  const goals = drawConfigurations(chain, 1000).map((joints) => chain.forward(joints));
  expect(goals.filter((goal) => !reaches(chain, solveIk(chain, goal).joints, goal, 1e-5))).toEqual([]);
});

const pr2 = await readUrdf(corpusPath('corpus/robots/pr2.urdf'));

test('a PR2 reaches a pose with each hand at once', () => {
  const [left, right] = [...'lr'].map(
    (side) => new Chain(pr2, { base: 'base_link', tip: `${side}_gripper_tool_frame` }),
  );
  const others = drawConfigurations(right, 100, 2);
  drawConfigurations(left, 100).forEach((joints, i) => {
    const tasks = [
      { chain: left, goal: left.forward(joints) },
      { chain: right, goal: right.forward(others[i].with(0, joints[0])) },
    ];
    const result = solveIkByPriority(tasks);
    for (const { chain, goal } of tasks) {
      const own = chain.joints.map(({ name }) => result.joints[result.jointNames.indexOf(name)]);
      expect(reaches(chain, own, goal, 1e-5)).toBe(true);
    }
  });
});

test('a PR2 reaches a far pose by moving its base, and without that says how far it is', () => {
  const goal = at(4, -3, 0.9);
  const standing = solveIk(new Chain(pr2, { tip: 'r_gripper_tool_frame' }), goal);
  expect(standing).toMatchObject({ converged: false, positionError: expect.closeTo(4, 0) });
  const mobile = new Chain(withPlanarBase(pr2), { tip: 'r_gripper_tool_frame' });
  expect(reaches(mobile, solveIk(mobile, goal).joints, goal, 1e-5)).toBe(true);
});

test.each([
  { urdf: 'ur5.urdf', base: 'base_link', tip: 'tool0' },
  { urdf: 'panda.urdf', base: 'panda_link0', tip: 'panda_hand_tcp' },
])('$urdf gets a free trajectory within its limits in 50 scenes', async (ends) => {
  const chain = withLimbs(kinematics, await chainOf(ends), 0.04);
  for (let seed = 1; seed <= 50; seed++) {
    const { start, goal, scene } = drawScene(kinematics, chain, seed);
    const checker = new CollisionChecker(chain, { ...scene, clearance: 1e-4 });
    expect(checker.warnings.filter(({ code }) => code === 'no-shape')).toEqual([]);
    expect(checker.contactAlong(start, goal)).toBeDefined();
    const trajectory = await planMotion(chain, start, goal, { scene, timeLimitMs: 60_000 });
    expect(samplesOf(trajectory).filter(({ positions }) => checker.contact(positions))).toEqual([]);
    expectWithinLimits(chain, trajectory);
  }
});
