import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wrapAngle } from '../../src/geometry/planar.js';
import {
  ANY_ORIENTATION,
  angleBetween,
  IDENTITY_ROTATION,
  quaternionFromRpy,
  rotateVector,
  yawOf,
} from '../../src/geometry/quaternion.js';
import { composePoses, invertPose } from '../../src/geometry/transform.js';
import { distanceBetween, ZERO_VECTOR } from '../../src/geometry/vector.js';

const within = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });

test('roll, pitch and yaw turn about fixed axes, in that order', () => {
  const turned = rotateVector(quaternionFromRpy(Math.PI / 2, 0, Math.PI / 2), { x: 1, y: 2, z: 3 });
  expect(distanceBetween(turned, { x: 3, y: 1, z: 2 })).toBeCloseTo(0);
});

test('the heading survives any roll and pitch short of vertical', () => {
  const property = fc.property(within(3), within(1.5), within(3), (roll, pitch, yaw) => {
    expect(yawOf(quaternionFromRpy(roll, pitch, yaw))).toBeCloseTo(yaw);
  });
  fc.assert(property, { seed: 1 });
});

test('an x axis that points up has no heading', () => {
  expect(yawOf({ x: Math.SQRT1_2, y: 0, z: Math.SQRT1_2, w: 0 })).toBeUndefined();
  expect(yawOf(ANY_ORIENTATION)).toBeUndefined();
});

test('a pose and its inverse cancel', () => {
  const pose = { position: { x: 1, y: -2, z: 3 }, orientation: quaternionFromRpy(0.3, -1, 2) };
  const { position, orientation } = composePoses(pose, invertPose(pose));
  expect(distanceBetween(position, ZERO_VECTOR)).toBeCloseTo(0);
  expect(angleBetween(orientation, IDENTITY_ROTATION)).toBeCloseTo(0);
});

test('angles wrap to the shorter way round', () => {
  expect(wrapAngle(1.5 * Math.PI)).toBeCloseTo(-Math.PI / 2);
  expect(wrapAngle(-7)).toBeCloseTo(2 * Math.PI - 7);
});
