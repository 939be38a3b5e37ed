import type { ChainJoint } from '../chain.js';
import { MotionError, rounded } from './motion-error.js';
import { cubicBetween, endOf, type Trajectory, type TrajectoryPoint } from './trajectory.js';

/** Rounding, and the cubics that stand for a stop along a curve, may pass a limit by this much. */
const POSITION_SLACK = 1e-6;
const RATE_SLACK = 1.02;

/** The extremes of one joint over a whole trajectory. */
export interface Extremes {
  lower: number;
  upper: number;
  velocity: number;
  acceleration: number;
}

/** Exact, not sampled: a cubic's extremes lie at its ends or where the next derivative is 0. */
export function extremesOf({ points }: Trajectory, j: number): Extremes {
  const [{ positions, velocities }] = points;
  const found = { lower: positions[j], upper: positions[j], velocity: Math.abs(velocities[j]), acceleration: 0 };
  for (let i = 1; i < points.length; i++) {
    const duration = points[i].time - points[i - 1].time;
    const [start, speed, square, cube] = cubicBetween(points[i - 1], points[i], j);
    const root = -(square + (square < 0 ? -1 : 1) * Math.sqrt(square * square - 3 * cube * speed));
    for (const t of [0, duration, root / (3 * cube), speed / root, -square / (3 * cube)]) {
      if (!(t >= 0 && t <= duration)) continue;
      const position = start + t * (speed + t * (square + t * cube));
      found.lower = Math.min(found.lower, position);
      found.upper = Math.max(found.upper, position);
      found.velocity = Math.max(found.velocity, Math.abs(speed + t * (2 * square + 3 * t * cube)));
      found.acceleration = Math.max(found.acceleration, Math.abs(2 * square + 6 * t * cube));
    }
  }
  return found;
}

/** @throws MotionError unless the values are within the limits. */
export function checkPositions(joints: readonly Omit<ChainJoint, 'periodic'>[], positions: readonly number[]): void {
  joints.forEach(({ name, lower, upper }, j) => {
    if (positions[j] >= lower - POSITION_SLACK && positions[j] <= upper + POSITION_SLACK) return;
    const message = `"${name}" cannot go to ${rounded(positions[j])}: its limits are ${lower} and ${upper}.`;
    throw new MotionError('joint-limit', message);
  });
}

/**
 * A joint that begins outside its range, as a measured one may, can come back in but go no farther out.
 *
 * @throws MotionError unless the trajectory is well formed, for these joints, and within their limits throughout.
 */
export function checkTrajectory(joints: readonly ChainJoint[], trajectory: Trajectory): void {
  const problem = flawOf(joints, trajectory);
  if (problem) throw new MotionError('bad-trajectory', `The trajectory ${problem}.`);
  joints.forEach((joint, j) => {
    const start = trajectory.points[0].positions[j];
    const found = extremesOf(trajectory, j);
    if (found.lower < start - POSITION_SLACK && found.lower < joint.lower) checkPositions([joint], [found.lower]);
    if (found.upper > start + POSITION_SLACK && found.upper > joint.upper) checkPositions([joint], [found.upper]);
    for (const rate of ['velocity', 'acceleration'] as const) {
      if (found[rate] <= RATE_SLACK * joint[rate]) continue;
      const message = `The ${rate} of "${joint.name}" would be ${rounded(found[rate])}; its limit is ${joint[rate]}.`;
      throw new MotionError('joint-limit', message);
    }
  });
}

function flawOf(joints: readonly ChainJoint[], trajectory: Trajectory): string | undefined {
  const { jointNames, points } = trajectory;
  const names = joints.map(({ name }) => name);
  if (String(jointNames) !== String(names)) return `must name the joints ${names.join(', ')}, in that order`;
  if (!Array.isArray(points) || points[0]?.time !== 0) return 'must begin with a point at time 0';
  const isFull = (values: unknown): boolean =>
    Array.isArray(values) && values.length === names.length && values.every(Number.isFinite);
  const bad = points.findIndex(
    (point: TrajectoryPoint, i) =>
      !(isFull(point?.positions) && isFull(point.velocities) && Number.isFinite(point.time)) ||
      (i > 0 && point.time <= points[i - 1].time),
  );
  if (bad >= 0) return `needs at point ${bad + 1} a later time, and a position and a velocity for each joint`;
  return endOf(trajectory).velocities.some((velocity) => Math.abs(velocity) > 1e-9) ? 'must end at rest' : undefined;
}
