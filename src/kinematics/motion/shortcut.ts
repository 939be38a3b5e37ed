import type { ChainJoint } from '../chain.js';
import type { CollisionChecker } from '../collision/checker.js';
import { clamp } from '../model/lookup.js';
import type { JointPath } from './planner.js';
import { trapezoid } from './timing.js';
import { interpolate } from './trajectory.js';

const ROUNDS = 150;
/** How far a corner is moved at random, at most, in each joint. */
const NUDGE = 0.3;
const PROBES = [0.5, 0.25, 0.75, 1];

/**
 * Makes a path quicker to run, and keeps it free. The measure is time, not length: the arm stops at each corner, so a
 * cut that adds one must pay for that.
 */
export function shortcut(
  found: JointPath,
  joints: readonly ChainJoint[],
  checker: CollisionChecker,
  random: () => number,
): JointPath {
  const path = [...found];
  const durationOf = (part: JointPath): number =>
    part.slice(1).reduce((sum, to, i) => {
      const { ramp, cruise } = trapezoid(joints, part[i], to);
      return sum + 2 * ramp + cruise;
    }, 0);

  /** Puts new corners between two that stay, if that is quicker and free. */
  const replace = (first: number, last: number, corners: JointPath): boolean => {
    const part = [path[first], ...corners, path[last]];
    if (durationOf(part) >= durationOf(path.slice(first, last + 1))) return false;
    // Most tries collide, and a look at a few postures shows that far sooner than a proof that they do not.
    const moves = part.slice(1).map((to, i) => [part[i], to]);
    if (PROBES.some((share) => moves.some(([from, to]) => checker.contact(interpolate(from, to, share))))) return false;
    if (moves.some(([from, to]) => checker.contactAlong(from, to))) return false;
    path.splice(first + 1, last - first - 1, ...corners);
    return true;
  };
  const dropCorners = (): void => {
    for (let first = 0; first < path.length - 2; first++) {
      for (let last = path.length - 1; last > first + 1; last--) if (replace(first, last, [])) break;
    }
  };

  dropCorners();
  for (let round = 0; round < ROUNDS && path.length > 2; round++) {
    const first = Math.floor(random() * (path.length - 2));
    const last = Math.min(path.length - 1, first + 2 + Math.floor(random() * 3));
    const leave = interpolate(path[first], path[first + 1], random());
    const rejoin = interpolate(path[last - 1], path[last], random());
    if (last - first > 2 && round % 2 === 0) replace(first, last, [leave, rejoin]);
    else {
      const between = interpolate(path[first + 1], path[last - 1], random());
      const pulled = interpolate(between, interpolate(leave, rejoin, 0.5), random());
      const nudge = NUDGE * random();
      const corner = joints.map(({ lower, upper }, j) => clamp(pulled[j] + nudge * (2 * random() - 1), lower, upper));
      replace(first, last, [corner]);
    }
  }
  dropCorners();
  return path;
}
