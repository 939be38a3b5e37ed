import { bearing, type Point, planarDistance } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import { quaternionFromYaw } from '../geometry/quaternion.js';
import type { Work } from '../tree/slices.js';
import { frozenList } from '../tree/snapshot/stored-value.js';

/** A route to drive, like ROS's `nav_msgs/Path`. The last pose gives the final heading. */
export interface Path {
  readonly poses: readonly Pose[];
}

export const EMPTY_PATH: Path = { poses: [] };

/** JSON has no -0, and a pose needs none. */
function frozen({ position: p, orientation: q, frame, stampedAt, name }: Pose): Pose {
  return Object.freeze({
    position: Object.freeze({ x: p.x + 0, y: p.y + 0, z: p.z + 0 }),
    orientation: Object.freeze({ x: q.x + 0, y: q.y + 0, z: q.z + 0, w: q.w + 0 }),
    ...(frame !== undefined && { frame }),
    ...(stampedAt !== undefined && { stampedAt }),
    ...(name !== undefined && { name }),
  });
}

/** A path that is frozen throughout. So a journal stores it once, and need not write all of it within a tick. */
export function* pathOf(poses: readonly Pose[]): Work<Path> {
  return { poses: yield* frozenList(poses.map((pose) => (Object.isFrozen(pose) ? pose : frozen(pose)))) };
}

/** The widest gap between the poses of a path that we make, in metres. */
const SPACING = 0.1;

/** A very long line, as on a floor with no map, gets wider gaps and not more poses. */
const MOST_POSES_A_LINE = 2000;
const POSES_A_SLICE = 4096;

/** Evenly spaced poses along the lines between the corners. The last is the goal itself, in place of the last corner. */
export function* pathAlong(corners: readonly Point[], goal: Pose): Work<Path> {
  const poses: Pose[] = [];
  for (let i = 1; i < corners.length; i++) {
    const [from, to] = [corners[i - 1], corners[i]];
    const count = Math.min(Math.ceil(planarDistance(from, to) / SPACING - 1e-6), MOST_POSES_A_LINE);
    const { orientation } = frozen({ position: goal.position, orientation: quaternionFromYaw(bearing(from, to)) });
    for (let step = 0; step < count; step++) {
      const share = step / count;
      const position = { x: from.x + share * (to.x - from.x) + 0, y: from.y + share * (to.y - from.y) + 0, z: 0 };
      poses.push(Object.freeze({ position: Object.freeze(position), orientation }));
      if (poses.length % POSES_A_SLICE === 0) yield;
    }
  }
  poses.push(frozen(goal));
  return { poses: yield* frozenList(poses) };
}

export function lengthOf({ poses }: Path): number {
  let length = 0;
  for (let i = 1; i < poses.length; i++) length += planarDistance(poses[i - 1].position, poses[i].position);
  return length;
}

/** How far along the path a robot at that place is. Where the path passes it twice, the first time counts. */
export function indexNear({ poses }: Path, place: Point): number {
  let least = Infinity;
  for (const { position } of poses) least = Math.min(least, planarDistance(position, place));
  const distanceAt = (index: number): number => planarDistance(poses[index].position, place);
  let index = poses.findIndex((_, i) => distanceAt(i) <= least + SPACING);
  while (index + 1 < poses.length && distanceAt(index + 1) < distanceAt(index)) index++;
  return index;
}

export function isSamePose(a: Pose | undefined, b: Pose | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  const { position: p, orientation: q } = a;
  const { position: r, orientation: s } = b;
  const isSamePlace = p.x === r.x && p.y === r.y && p.z === r.z && a.frame === b.frame;
  return isSamePlace && q.x === s.x && q.y === s.y && q.z === s.z && q.w === s.w;
}

export function areSamePoses(a: readonly Pose[] | undefined, b: readonly Pose[] | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  return a.length === b.length && a.every((pose, i) => isSamePose(pose, b[i]));
}

const fingerprints = new WeakMap<Path, number>();

/** A number that differs between paths, for nodes that must notice a new one but keep their state small. */
export function fingerprintOf(path: Path): number {
  let sum = fingerprints.get(path);
  if (sum !== undefined) return sum;
  sum = path.poses.length;
  for (const [i, { position }] of path.poses.entries())
    sum += Math.sin(i + 1) * position.x + Math.cos(i + 1) * position.y;
  fingerprints.set(path, sum);
  return sum;
}
