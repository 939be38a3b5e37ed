import type { Pose } from './pose.js';
import { ANY_ORIENTATION, quaternionFromYaw } from './quaternion.js';

/** A place on the floor, in metres. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A place on the floor and a heading, in radians counterclockwise from the x axis. */
export interface PlanarPose extends Point {
  readonly yaw: number;
}

/** A pose on the floor. With no yaw, it is a goal that may be reached with any heading. */
export function planarPose(x: number, y: number, yaw?: number): Pose {
  return { position: { x, y, z: 0 }, orientation: yaw === undefined ? ANY_ORIENTATION : quaternionFromYaw(yaw) };
}

/** The distance on the floor: heights are ignored. */
export function planarDistance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/** The heading from one place to another. */
export function bearing(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** The same direction as an angle from -π to π. */
export function wrapAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** For messages, such as `(1.5, -2)`. */
export function formatPoint({ x, y }: Point): string {
  return `(${Number(x.toFixed(2))}, ${Number(y.toFixed(2))})`;
}
