import { type Chain, type ChainJoint, type JointValues, valuesFor } from '../chain.js';
import { checkNumbers } from '../check-options.js';
import { checkPositions, extremesOf } from './limits.js';
import { atRest, interpolate, stretched, type Trajectory, type TrajectoryPoint } from './trajectory.js';

/** How much of the joints' limits a motion may use. */
export interface TimingOptions {
  /** The share of the velocity limits: above 0 and at most 1. By default 1. */
  readonly velocityScale?: number;
  /** The share of the acceleration limits, likewise. */
  readonly accelerationScale?: number;
}

/** A move shorter than this is not made. */
const NEGLIGIBLE = 1e-9;
/** A stretch at full speed that is shorter than this, in seconds, is left out. */
const SHORTEST_CRUISE = 1e-3;

export function pacedJoints(
  { joints }: Chain,
  { velocityScale = 1, accelerationScale = 1 }: TimingOptions,
): ChainJoint[] {
  checkNumbers({ velocityScale, accelerationScale }, 'above 0 and at most 1', (scale) => scale > 0 && scale <= 1);
  return joints.map((joint) => ({
    ...joint,
    velocity: joint.velocity * velocityScale,
    acceleration: joint.acceleration * accelerationScale,
  }));
}

/** The fastest straight move from rest to rest: the seconds that it takes to speed up, and those at full speed. */
export function trapezoid(
  joints: readonly ChainJoint[],
  from: readonly number[],
  to: readonly number[],
): { ramp: number; cruise: number } {
  let atFullSpeed = 0;
  let rampSquared = 0;
  joints.forEach(({ velocity, acceleration }, j) => {
    atFullSpeed = Math.max(atFullSpeed, Math.abs(to[j] - from[j]) / velocity);
    rampSquared = Math.max(rampSquared, Math.abs(to[j] - from[j]) / acceleration);
  });
  const ramp = rampSquared / atFullSpeed;
  if (atFullSpeed - ramp >= SHORTEST_CRUISE) return { ramp, cruise: atFullSpeed - ramp };
  return { ramp: Math.max(atFullSpeed, Math.sqrt(rampSquared)), cruise: 0 };
}

/**
 * Times straight joint moves through the waypoints, as fast as the limits allow. All joints start and stop together,
 * and rest for an instant at each waypoint, so the path is followed exactly. Collisions are not checked.
 *
 * @throws MotionError if a waypoint after the first is outside the limits.
 */
export function jointTrajectory(
  chain: Chain,
  waypoints: readonly JointValues[],
  options: TimingOptions = {},
): Trajectory {
  const joints = pacedJoints(chain, options);
  const points = [atRest(0, [...valuesFor(chain, waypoints[0] ?? [])])];
  for (const waypoint of waypoints.slice(1)) {
    const { time, positions: from } = points[points.length - 1];
    const to = [...valuesFor(chain, waypoint, from)];
    if (to.every((value, j) => Math.abs(value - from[j]) < NEGLIGIBLE)) continue;
    joints.forEach((joint, j) => {
      // A joint that begins outside its range may pass through values between there and its limit.
      const start = points[0].positions[j];
      if (!(to[j] >= Math.min(start, joint.lower) && to[j] <= Math.max(start, joint.upper)))
        checkPositions([joint], [to[j]]);
    });
    const { ramp, cruise } = trapezoid(joints, from, to);
    const speed = 1 / (ramp + cruise);
    const velocities = to.map((value, j) => (value - from[j]) * speed);
    points.push({ time: time + ramp, positions: interpolate(from, to, (speed * ramp) / 2), velocities });
    if (cruise > 0) {
      points.push({ time: time + ramp + cruise, positions: interpolate(to, from, (speed * ramp) / 2), velocities });
    }
    points.push(atRest(time + 2 * ramp + cruise, to));
  }
  return { jointNames: joints.map(({ name }) => name), points };
}

/**
 * Times a smooth path, given by three or more evenly spaced samples, from rest to rest.
 *
 * @param maxRate The most samples to pass in a second.
 */
export function timeCurve(joints: readonly ChainJoint[], samples: readonly number[][], maxRate: number): Trajectory {
  const last = samples.length - 1;
  const slopes = samples.map((sample, i) => {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, last)];
    return joints.map(({ lower, upper }, j) =>
      sample[j] <= lower || sample[j] >= upper ? 0 : (samples[after][j] - samples[before][j]) / (after - before),
    );
  });

  // In squared rates. Half of a joint's acceleration may go to following the bends; the rest changes the rate.
  const squares = samples.map(() => maxRate ** 2);
  const gains = samples.map(() => Infinity);
  samples.forEach((_, i) => {
    const k = Math.min(Math.max(i, 1), last - 1);
    const bends = joints.map((_, j) => Math.abs(samples[k - 1][j] - 2 * samples[k][j] + samples[k + 1][j]));
    joints.forEach(({ velocity, acceleration }, j) => {
      squares[i] = Math.min(squares[i], (velocity / slopes[i][j]) ** 2, acceleration / (2 * bends[j]));
    });
    joints.forEach(({ acceleration }, j) => {
      gains[i] = Math.min(gains[i], (2 * (acceleration - bends[j] * squares[i])) / Math.abs(slopes[i][j]));
    });
  });
  squares[0] = squares[last] = 0;
  const limitBy = (i: number, neighbour: number): void => {
    squares[i] = Math.min(squares[i], squares[neighbour] + Math.min(gains[i], gains[neighbour]));
  };
  for (let i = 1; i < last; i++) limitBy(i, i - 1);
  for (let i = last - 1; i > 0; i--) limitBy(i, i + 1);

  let time = 0;
  const points = samples.map((positions, i): TrajectoryPoint => {
    const rate = Math.sqrt(squares[i]);
    if (i > 0) time += 2 / (rate + Math.sqrt(squares[i - 1]));
    return { time, positions, velocities: slopes[i].map((slope) => slope * rate + 0) };
  });

  // The limits hold at the samples. Slowing all of it a little makes them hold between the samples too.
  const trajectory = { jointNames: joints.map(({ name }) => name), points };
  const factors = joints.map((joint, j) => {
    const { velocity, acceleration } = extremesOf(trajectory, j);
    return Math.max(velocity / joint.velocity, Math.sqrt(acceleration / joint.acceleration));
  });
  return stretched(trajectory, Math.max(1, ...factors));
}
