import type { ChainJoint } from '../chain.js';
import {
  atRest,
  indexAfter,
  sampleBetween,
  sampleTrajectory,
  type Trajectory,
  type TrajectoryPoint,
} from './trajectory.js';

/** The longest and the shortest step, in seconds of the trajectory's own time. */
const STEP = 0.01;
const NO_TIME = 1e-6;
/** The most that the rate of play falls in one step. */
const RATE_STEP = 0.1;
/** The cubics between the steps accelerate a little more than the motion that they stand for. */
const HEADROOM = 0.97;

/**
 * The quickest stop from a moment of a trajectory that stays on its path and within the acceleration limits.
 * It plays the trajectory ever slower, until its time stands still. The result begins at time 0.
 */
export function brakingFrom(trajectory: Trajectory, time: number, joints: readonly ChainJoint[]): Trajectory {
  const { jointNames, points } = trajectory;
  const { positions, velocities } = sampleTrajectory(trajectory, time);
  if (velocities.every((velocity) => velocity === 0)) return { jointNames, points: [atRest(0, positions)] };

  const stop: TrajectoryPoint[] = [{ time: 0, positions, velocities }];
  let [played, elapsed, rate] = [time, 0, 1];
  for (let next = indexAfter(trajectory, time); next < points.length && rate > 0; ) {
    const [a, b] = [points[next - 1], points[next]];
    const left = b.time - played;
    if (left < NO_TIME) {
      next++;
      continue;
    }
    let step = left / Math.ceil(left / STEP);

    // A joint's acceleration is linear in the slope of the squared rate. Take the steepest fall that all allow.
    let slope = -Infinity;
    for (const ahead of [0, step]) {
      const sample = sampleBetween(a, b, played + ahead);
      joints.forEach(({ acceleration }, j) => {
        const steady = sample.accelerations[j] * rate ** 2;
        const effect = sample.velocities[j] / 2 + sample.accelerations[j] * ahead;
        if (effect !== 0) slope = Math.max(slope, (-Math.sign(effect) * HEADROOM * acceleration - steady) / effect);
      });
    }
    slope = Math.min(slope, 0);
    const slowest = rate < 1.5 * RATE_STEP ? 0 : rate - RATE_STEP;
    const nextRate = Math.sqrt(Math.max(slowest ** 2, rate ** 2 + slope * step));
    step = Math.min(step, (rate ** 2 - slowest ** 2) / Math.abs(slope));
    const duration = (2 * step) / (rate + nextRate);
    [played, rate] = [played + step, nextRate];
    if (duration < NO_TIME) continue;
    elapsed += duration;
    const reached = sampleBetween(a, b, played);
    stop.push({ time: elapsed, positions: reached.positions, velocities: reached.velocities.map((v) => v * rate) });
  }
  const end = stop[stop.length - 1];
  return { jointNames, points: stop.with(-1, atRest(end.time, end.positions)) };
}
