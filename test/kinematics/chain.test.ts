import { Chain, parseUrdf } from 'missiontree/kinematics';
import { expect, test } from 'vitest';
import { composePoses } from '../../src/geometry/transform.js';
import { drawConfigurations } from '../bench/arm/targets.js';
import { jacobianError } from './oracles.js';
import { at, joint, planar, refusal, urdf } from './robots.js';

const near = ({ position, orientation }) => ({
  position: Object.fromEntries(Object.entries(position).map(([key, value]) => [key, expect.closeTo(value, 10)])),
  orientation: Object.fromEntries(Object.entries(orientation).map(([key, value]) => [key, expect.closeTo(value, 10)])),
});

/** Two branches, with skew axes, a slide, and a mimic of a mimic. */
const odd = parseUrdf(
  urdf(
    joint('a', 'revolute', 'base', 'A', { xyz: '0.1 0.2 0.3', rpy: '0.4 -0.5 0.6', axis: '1 2 3' }),
    joint('b', 'prismatic', 'A', 'B', { xyz: '0.3 0 0', rpy: '1 0 2', axis: '0 -1 1' }),
    joint('c', 'revolute', 'B', 'C', {
      xyz: '0 0.4 0',
      axis: '-1 0 0',
      more: '<mimic joint="a" multiplier="-0.5" offset="0.2"/>',
    }),
    joint('d', 'continuous', 'base', 'D', { xyz: '0 -1 0', rpy: '0 1 0', axis: '0 0 -1' }),
    joint('e', 'prismatic', 'D', 'E', { xyz: '0.2 0 0', more: '<mimic joint="c" multiplier="2" offset="1"/>' }),
  ),
);

test('a planar arm is where trigonometry says', () => {
  const pose = at(Math.cos(0.3) + Math.cos(0.8), Math.sin(0.3) + Math.sin(0.8), 0, {
    x: 0,
    y: 0,
    z: Math.sin(0.4),
    w: Math.cos(0.4),
  });
  expect(planar.forward([0.3, 0.5])).toEqual(near(pose));
  expect(planar.forward({ b: 0.5, a: 0.3 })).toEqual(near(pose));
});

test('a tool offset is in the frame of the tip', () => {
  const chain = new Chain(planar.robot, { tip: 'tip', tool: at(0.5, 0, 0) });
  expect(chain.forward([0, Math.PI / 2]).position).toEqual(near(at(1, 1.5, 0)).position);
});

test('a mimic has no value of its own, and follows its leader through another mimic', () => {
  const chain = new Chain(odd, { base: 'D', tip: 'E' });
  expect(chain.joints).toMatchObject([{ name: 'a', periodic: false }]);
  expect(chain.forward([0.6])).toEqual(near(at(0.2, 0, 2 * (-0.5 * 0.6 + 0.2) + 1)));
});

test('a chain may climb one branch and go down another', () => {
  const values = { a: 0.7, b: -0.2, d: 2 };
  const across = new Chain(odd, { base: 'C', tip: 'E' });
  expect(across.joints.map(({ name }) => name)).toEqual(['b', 'a', 'd']);
  const joined = composePoses(new Chain(odd, { tip: 'C' }).forward({ a: 0.7, b: -0.2 }), across.forward(values));
  expect(joined.position).toEqual(near(new Chain(odd, { tip: 'E' }).forward({ a: 0.7, d: 2 })).position);
});

test.each([
  ['base', 'C'],
  ['C', 'base'],
  ['E', 'C'],
])('the Jacobian from %s to %s agrees with finite differences', (base, tip) => {
  const chain = new Chain(odd, { base, tip, tool: at(0.1, 0.2, 0.3) });
  for (const joints of drawConfigurations(chain, 10)) expect(jacobianError(chain, joints)).toBeLessThan(1e-7);
});

test('wrong names and values are refused', () => {
  expect(refusal(() => new Chain(planar.robot, { tip: 'tpi' }))).toMatch(/no link "tpi". Did you mean "tip"/);
  expect(refusal(() => planar.forward([1]))).toMatch(/2 joint values are needed, not 1. In order, they are: a, b/);
  expect(refusal(() => new Chain(planar.robot, { base: 'tip', tip: 'tip' }).forward([1]))).toMatch(/No joint moves/);
  expect(refusal(() => planar.forward({ a: 1 }))).toMatch(/"b" needs a value/);
  expect(refusal(() => planar.forward([1, Number.NaN]))).toMatch(/"b" needs a value/);
  expect(refusal(() => planar.forward({ a: 1, elbow: 1 }))).toMatch(/"elbow" is not one of the chain's joints/);
});
