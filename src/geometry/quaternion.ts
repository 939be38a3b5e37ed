import type { Quaternion, Vector3 } from './pose.js';
import { addVectors, cross, scaleVector } from './vector.js';

/** No rotation. */
export const IDENTITY_ROTATION: Quaternion = { x: 0, y: 0, z: 0, w: 1 };

/** Four zeros are no rotation at all. In a goal they leave the orientation open. */
export const ANY_ORIENTATION: Quaternion = { x: 0, y: 0, z: 0, w: 0 };

/** An x axis that is this near to vertical (the sine of about half a degree) points nowhere on the floor. */
const VERTICAL = 0.01;

/** Whether it is four zeros, which ask for no orientation. */
export function isAnyOrientation({ x, y, z, w }: Quaternion): boolean {
  return x === 0 && y === 0 && z === 0 && w === 0;
}

/** The same rotation with length 1. Four zeros stay as they are. */
export function normalizeQuaternion(q: Quaternion): Quaternion {
  const length = Math.hypot(q.x, q.y, q.z, q.w);
  // Dividing again would change the last digit, and a pose would differ from its own text.
  if (length === 0 || Math.abs(length - 1) < 1e-12) return q;
  return { x: q.x / length, y: q.y / length, z: q.z / length, w: q.w / length };
}

/** The rotation `b`, then `a`. */
export function multiplyQuaternions(a: Quaternion, b: Quaternion): Quaternion {
  return {
    x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
    y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
    z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
    w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
  };
}

/** The opposite of a rotation of unit length. */
export function invertQuaternion({ x, y, z, w }: Quaternion): Quaternion {
  return { x: -x, y: -y, z: -z, w };
}

/** The vector after a rotation of unit length. */
export function rotateVector(q: Quaternion, v: Vector3): Vector3 {
  const twice = scaleVector(cross(q, v), 2);
  return addVectors(addVectors(v, scaleVector(twice, q.w)), cross(q, twice));
}

/** The angle of the shortest turn from one orientation to the other, from 0 to π. */
export function angleBetween(a: Quaternion, b: Quaternion): number {
  const { x, y, z, w } = multiplyQuaternions(invertQuaternion(a), b);
  return 2 * Math.atan2(Math.hypot(x, y, z), Math.abs(w));
}

/** The rotation by this angle about the z axis. */
export function quaternionFromYaw(yaw: number): Quaternion {
  return { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
}

/** Roll about x, then pitch about y, then yaw about z, all on fixed axes, as in URDF and tf. */
export function quaternionFromRpy(roll: number, pitch: number, yaw: number): Quaternion {
  const aboutX = { x: Math.sin(roll / 2), y: 0, z: 0, w: Math.cos(roll / 2) };
  const aboutY = { x: 0, y: Math.sin(pitch / 2), z: 0, w: Math.cos(pitch / 2) };
  return multiplyQuaternions(quaternionFromYaw(yaw), multiplyQuaternions(aboutY, aboutX));
}

/** The heading of the x axis on the floor, from -π to π. Undefined if it points straight up or down, or is open. */
export function yawOf({ x, y, z, w }: Quaternion): number | undefined {
  const east = w * w + x * x - y * y - z * z;
  const north = 2 * (x * y + w * z);
  const length = w * w + x * x + y * y + z * z;
  return Math.hypot(east, north) <= VERTICAL * length ? undefined : Math.atan2(north, east);
}
