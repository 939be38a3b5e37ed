import type { Pose, Quaternion, Vector3 } from '../geometry/pose.js';
import { IDENTITY_ROTATION } from '../geometry/quaternion.js';
import { ZERO_VECTOR } from '../geometry/vector.js';

/** A rigid transform as four columns of three numbers: the x, y and z axes of a frame, then its origin. */
export type Transform = Float64Array;

/** Where the origin begins in a transform. */
export const ORIGIN = 9;

export const IDENTITY_POSE: Pose = { position: ZERO_VECTOR, orientation: IDENTITY_ROTATION };

export function identity(): Transform {
  const t = new Float64Array(12);
  t[0] = t[4] = t[8] = 1;
  return t;
}

/** The quaternion may have any length but 0. */
export function fromPose({ position, orientation }: Pose, t: Transform = new Float64Array(12)): Transform {
  const { x, y, z, w } = orientation;
  const s = 2 / (x * x + y * y + z * z + w * w);
  t[0] = 1 - s * (y * y + z * z);
  t[1] = s * (x * y + z * w);
  t[2] = s * (x * z - y * w);
  t[3] = s * (x * y - z * w);
  t[4] = 1 - s * (x * x + z * z);
  t[5] = s * (y * z + x * w);
  t[6] = s * (x * z + y * w);
  t[7] = s * (y * z - x * w);
  t[8] = 1 - s * (x * x + y * y);
  t[9] = position.x;
  t[10] = position.y;
  t[11] = position.z;
  return t;
}

export function originOf(t: Transform): Vector3 {
  return { x: t[9], y: t[10], z: t[11] };
}

/** Of the two quaternions for a rotation, gives the one whose `w` is not negative. */
export function toPose(t: Transform): Pose {
  // Each row is the quaternion times four times one of its own parts. The row of the largest part is the most exact.
  const rows = [
    [1 + t[0] - t[4] - t[8], t[1] + t[3], t[2] + t[6], t[5] - t[7]],
    [t[1] + t[3], 1 - t[0] + t[4] - t[8], t[5] + t[7], t[6] - t[2]],
    [t[2] + t[6], t[5] + t[7], 1 - t[0] - t[4] + t[8], t[1] - t[3]],
    [t[5] - t[7], t[6] - t[2], t[1] - t[3], 1 + t[0] + t[4] + t[8]],
  ];
  let largest = 3;
  for (let i = 0; i < 3; i++) if (rows[i][i] > rows[largest][largest]) largest = i;
  const [x, y, z, w] = rows[largest];
  const length = Math.hypot(x, y, z, w) * (w < 0 ? -1 : 1);
  const orientation: Quaternion = { x: x / length + 0, y: y / length + 0, z: z / length + 0, w: w / length + 0 };
  return { position: originOf(t), orientation };
}

/** `b` as seen from the frame that `a` is given in. `out` may be `b`, but not `a`. */
export function multiply(a: Transform, b: Transform, out: Transform = new Float64Array(12)): Transform {
  for (let column = 0; column < 12; column += 3) {
    const x = b[column];
    const y = b[column + 1];
    const z = b[column + 2];
    out[column] = a[0] * x + a[3] * y + a[6] * z;
    out[column + 1] = a[1] * x + a[4] * y + a[7] * z;
    out[column + 2] = a[2] * x + a[5] * y + a[8] * z;
  }
  out[9] += a[9];
  out[10] += a[10];
  out[11] += a[11];
  return out;
}

export function invert(t: Transform): Transform {
  const out = new Float64Array(12);
  for (let axis = 0; axis < 3; axis++) {
    for (let row = 0; row < 3; row++) {
      out[3 * row + axis] = t[3 * axis + row];
      out[ORIGIN + axis] -= t[3 * axis + row] * t[ORIGIN + row];
    }
  }
  return out;
}

export function translation(x: number, y: number, z: number): Transform {
  const t = identity();
  t.set([x, y, z], ORIGIN);
  return t;
}

/** A turn about a unit axis through the origin. */
export function rotationAbout({ x, y, z }: Vector3, angle: number): Transform {
  const s = Math.sin(angle / 2);
  const orientation = { x: x * s, y: y * s, z: z * s, w: Math.cos(angle / 2) };
  return fromPose({ position: ZERO_VECTOR, orientation });
}

/** Turns about the fixed x, y and z axes, in that order, as URDF does. The origin of `t` is left as it is. */
export function fromRollPitchYaw(roll: number, pitch: number, yaw: number, t: Transform = identity()): Transform {
  const sr = Math.sin(roll);
  const cr = Math.cos(roll);
  const sp = Math.sin(pitch);
  const cp = Math.cos(pitch);
  const sy = Math.sin(yaw);
  const cy = Math.cos(yaw);
  t[0] = cy * cp;
  t[1] = sy * cp;
  t[2] = -sp;
  t[3] = cy * sp * sr - sy * cr;
  t[4] = sy * sp * sr + cy * cr;
  t[5] = cp * sr;
  t[6] = cy * sp * cr + sy * sr;
  t[7] = sy * sp * cr - cy * sr;
  t[8] = cp * cr;
  return t;
}

/** Some rotation that takes the z axis to this unit vector. */
export function zAlong({ x, y, z }: Vector3): Transform {
  const [ax, ay, az] = Math.abs(x) < 0.9 ? [1 - x * x, -x * y, -x * z] : [-y * x, 1 - y * y, -y * z];
  const length = Math.hypot(ax, ay, az);
  const [ux, uy, uz] = [ax / length, ay / length, az / length];
  return Float64Array.of(ux, uy, uz, y * uz - z * uy, z * ux - x * uz, x * uy - y * ux, x, y, z, 0, 0, 0);
}

/** Writes the turn that takes the axes of `from` to those of `to`, as its axis times its angle. Gives the angle. */
export function turnBetween(from: Transform, to: Transform, out: Float64Array, at: number): number {
  let x = 0;
  let y = 0;
  let z = 0;
  let trace = 0;
  for (let i = 0; i < 9; i += 3) {
    x += from[i + 1] * to[i + 2] - from[i + 2] * to[i + 1];
    y += from[i + 2] * to[i] - from[i] * to[i + 2];
    z += from[i] * to[i + 1] - from[i + 1] * to[i];
    trace += from[i] * to[i] + from[i + 1] * to[i + 1] + from[i + 2] * to[i + 2];
  }
  let length = Math.sqrt(x * x + y * y + z * z);
  const angle = Math.atan2(length, trace - 1);
  if (length < 1e-7 && trace < 0) {
    // At half a turn the cross products vanish, but a vector plus its image lies along the axis.
    length = 0;
    for (let i = 0; i < 9; i += 3) {
      const sum = Math.hypot(from[i] + to[i], from[i + 1] + to[i + 1], from[i + 2] + to[i + 2]);
      if (sum <= length) continue;
      length = sum;
      x = from[i] + to[i];
      y = from[i + 1] + to[i + 1];
      z = from[i + 2] + to[i + 2];
    }
  }
  const scale = length > 0 ? angle / length : 0;
  out[at] = x * scale;
  out[at + 1] = y * scale;
  out[at + 2] = z * scale;
  return angle;
}

/** The distance between two origins. */
export function separation(a: Transform, b: Transform): number {
  const x = a[9] - b[9];
  const y = a[10] - b[10];
  const z = a[11] - b[11];
  return Math.sqrt(x * x + y * y + z * z);
}
