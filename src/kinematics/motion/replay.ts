// Stopping on a trajectory and taking it up again. Both play it at a rate that changes between 0 and 1 as fast as the
// acceleration limits allow, so the joints never leave its path.
import type { JointLimits } from '../model/robot.js';
import {
  atRest,
  endOf,
  indexAfter,
  sampleBetween,
  sampleTrajectory,
  type Trajectory,
  type TrajectoryPoint,
} from './trajectory.js';

/** The longest and the shortest step, in seconds of the trajectory's own time. */
const STEP = 0.01;
const NO_TIME = 1e-6;
/** The most that the rate changes in one step. */
const RATE_STEP = 0.1;
/** The cubics between the steps accelerate a little more than the motion that they stand for. */
const HEADROOM = 0.97;

type Limits = readonly Pick<JointLimits, 'acceleration'>[];

/** The quickest stop from a moment of a trajectory. It begins at time 0. */
export function brakingFrom(trajectory: Trajectory, time: number, limits: Limits): Trajectory {
  const { jointNames } = trajectory;
  const { positions, velocities } = sampleTrajectory(trajectory, time);
  if (velocities.every((velocity) => velocity === 0)) return { jointNames, points: [atRest(0, positions)] };
  const points = [{ time: 0, positions, velocities }, ...ramp(trajectory, time, limits, 0).points];
  const end = points[points.length - 1];
  return { jointNames, points: points.with(-1, atRest(end.time, end.positions)) };
}

/** The rest of a trajectory, for joints that stand still where it is at that moment. It begins at time 0. */
export function resumedAt(trajectory: Trajectory, time: number, limits: Limits): Trajectory {
  const { points, played } = ramp(trajectory, time, limits, 1);
  const start = [atRest(0, sampleTrajectory(trajectory, time).positions), ...points];
  const shift = start[start.length - 1].time - played;
  const rest = trajectory.points.filter((point) => point.time > played + NO_TIME);
  const all = [...start, ...rest.map((point) => ({ ...point, time: point.time + shift }))];
  return { ...trajectory, points: all.with(-1, atRest(all[all.length - 1].time, endOf(trajectory).positions)) };
}

/** The points while the rate goes to `target` from the other end, and the trajectory's own time when it is there. */
function ramp(
  trajectory: Trajectory,
  time: number,
  limits: Limits,
  target: 0 | 1,
): { points: TrajectoryPoint[]; played: number } {
  const direction = target === 1 ? 1 : -1;
  const points: TrajectoryPoint[] = [];
  let [played, elapsed, rate] = [time, 0, 1 - target];
  for (let next = indexAfter(trajectory, time); next < trajectory.points.length && rate !== target; ) {
    const [a, b] = [trajectory.points[next - 1], trajectory.points[next]];
    const left = b.time - played;
    if (left < NO_TIME) {
      next++;
      continue;
    }
    let step = left / Math.ceil(left / STEP);

    // A joint's acceleration is linear in the slope of the squared rate. Take the steepest slope that all allow.
    let steepness = Infinity;
    for (const ahead of [0, step]) {
      const { velocities, accelerations } = sampleBetween(a, b, played + ahead);
      limits.forEach(({ acceleration }, j) => {
        const effect = direction * (velocities[j] / 2 + accelerations[j] * ahead);
        const room = HEADROOM * acceleration - Math.sign(effect) * accelerations[j] * rate ** 2;
        steepness = Math.min(steepness, Math.max(0, room / Math.abs(effect)));
      });
    }
    const farthest = Math.abs(target - rate) < 1.5 * RATE_STEP ? target : rate + direction * RATE_STEP;
    const needed = Math.abs(farthest ** 2 - rate ** 2) / steepness;
    const nextRate = needed <= step ? farthest : Math.sqrt(rate ** 2 + direction * steepness * step);
    step = Math.min(step, needed);
    const duration = (2 * step) / (rate + nextRate);
    [played, rate] = [played + step, nextRate];
    if (duration < NO_TIME) continue;
    elapsed += duration;
    const { positions, velocities } = sampleBetween(a, b, played);
    points.push({ time: elapsed, positions, velocities: velocities.map((velocity) => velocity * rate) });
  }
  return { points, played };
}
