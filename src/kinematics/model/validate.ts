import type { Pose } from '../../geometry/pose.js';
import { InputError, type Place } from '../../text/diagnostic.js';
import type { Shape } from './robot.js';

/** Whether the pose is finite, and its quaternion can be scaled to a rotation. */
function isUsablePose({ position: p, orientation: q }: Pose): boolean {
  if (!p || !q) return false;
  const length = q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w;
  return Number.isFinite(p.x + p.y + p.z + length) && length > 1e-12;
}

/** @param what Names the pose in a message, such as "The tool". */
export function checkPose(pose: Pose, what: string, place: Place): Pose {
  if (isUsablePose(pose)) return pose;
  const form = 'position: { x, y, z } and orientation: { x, y, z, w }';
  throw InputError.at(
    place,
    'bad-pose',
    `${what} needs finite numbers, as ${form}, and a quaternion that is not all zeros.`,
  );
}

/** A shape with a size that is not a number would touch nothing, so it is refused. */
export function checkShape(shape: Shape, what: string, place: Place): Shape {
  if (shape.pose) checkPose(shape.pose, what, place);
  const sizes = sizesOf(shape);
  if (sizes.length > 0 && sizes.every((size) => Number.isFinite(size) && size >= 0)) return shape;
  const kinds = 'a box with a size, a sphere with a radius, or a cylinder or capsule with a radius and a length';
  throw InputError.at(place, 'bad-shape', `${what} must be ${kinds}, none of them negative.`);
}

function sizesOf(shape: Shape): number[] {
  if (shape.type === 'box') return [shape.size?.x, shape.size?.y, shape.size?.z];
  if (shape.type === 'sphere') return [shape.radius];
  return shape.type === 'cylinder' || shape.type === 'capsule' ? [shape.radius, shape.length] : [];
}

/** The numbers that give the size of each kind of shape, where they are written as a list. */
export const SHAPE_SIZES = {
  box: ['x', 'y', 'z'],
  sphere: ['radius'],
  cylinder: ['radius', 'length'],
  capsule: ['radius', 'length'],
} as const;

/** Undefined unless the list fits the kind. */
export function shapeOf(type: Shape['type'], sizes: readonly number[]): Shape | undefined {
  if (sizes.length !== SHAPE_SIZES[type].length || !sizes.every((size) => size >= 0 && size < Infinity))
    return undefined;
  const [first, second, third] = sizes;
  if (type === 'box') return { type, size: { x: first, y: second, z: third } };
  return type === 'sphere' ? { type, radius: first } : { type, radius: first, length: second };
}
