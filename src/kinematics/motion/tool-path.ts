import type { Vector3 } from '../../geometry/pose.js';
import { addVectors, cross, scaleVector } from '../../geometry/vector.js';
import { multiply, ORIGIN, originOf, rotationAbout, separation, type Transform, turnBetween } from '../transform.js';
import { MotionError } from './motion-error.js';

/** A way for the tool to go, at an even pace. */
export interface ToolPath {
  /** In metres, and in radians of turning. */
  readonly length: number;
  readonly angle: number;
  /** The tool's frame at a share of the way, from 0 to 1. */
  at(share: number): Transform;
}

const minus = (a: Vector3, b: Vector3): Vector3 => addVectors(a, scaleVector(b, -1));
const dot = (a: Vector3, b: Vector3): number => a.x * b.x + a.y * b.y + a.z * b.z;

/** The tool turns evenly, the short way, while its origin follows a curve. */
function turningAlong(from: Transform, to: Transform, length: number, curve: (share: number) => Vector3): ToolPath {
  const turn = new Float64Array(3);
  const angle = turnBetween(from, to, turn, 0);
  const axis = scaleVector({ x: turn[0], y: turn[1], z: turn[2] }, angle > 0 ? 1 / angle : 0);
  const at = (share: number): Transform => {
    const frame = multiply(rotationAbout(axis, share * angle), from);
    const { x, y, z } = curve(share);
    frame.set([x, y, z], ORIGIN);
    return frame;
  };
  return { length, angle, at };
}

export function straightLine(from: Transform, to: Transform): ToolPath {
  const shift = minus(originOf(to), originOf(from));
  return turningAlong(from, to, separation(from, to), (share) => addVectors(originOf(from), scaleVector(shift, share)));
}

/** @throws MotionError if no circle goes through the three points. */
export function arcThrough(from: Transform, via: Vector3, to: Transform): ToolPath {
  const start = originOf(from);
  const [a, b] = [minus(via, start), minus(originOf(to), start)];
  const normal = cross(a, b);
  const area = dot(normal, normal);
  if (!(area > 1e-12 * dot(a, a) * dot(b, b) && area > 1e-24)) {
    const message = 'The start, the via point and the goal lie on one line, so they fix no arc. Move the via point.';
    throw new MotionError('no-path', message);
  }
  const spoke = scaleVector(cross(normal, minus(scaleVector(a, dot(b, b)), scaleVector(b, dot(a, a)))), -0.5 / area);
  const tangent = scaleVector(cross(normal, spoke), 1 / Math.sqrt(area));
  const centre = minus(start, spoke);
  const end = addVectors(spoke, b);
  const sweep = Math.PI + Math.atan2(-dot(end, tangent), -dot(end, spoke));
  return turningAlong(from, to, sweep * Math.sqrt(dot(spoke, spoke)), (share) => {
    const [cos, sin] = [Math.cos(share * sweep), Math.sin(share * sweep)];
    return addVectors(centre, addVectors(scaleVector(spoke, cos), scaleVector(tangent, sin)));
  });
}
