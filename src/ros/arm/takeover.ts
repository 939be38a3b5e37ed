// Goals that take over from one under way. A controller goes to a point at time 0 at once, wherever the joints are,
// and no sender knows where they will be when its goal arrives. To a later first point it interpolates from their
// measured state. So these goals have no point at time 0.
import { clamp } from '../../kinematics/model/lookup.js';
import type { JointLimits } from '../../kinematics/model/robot.js';
import { momentsNear, restOf } from '../../kinematics/motion/locate.js';
import { brakingFrom } from '../../kinematics/motion/replay.js';
import { atRest, endOf, sampleTrajectory, stretched, type Trajectory } from '../../kinematics/motion/trajectory.js';
import type { JointMotion } from './joint-states.js';

/** About how many seconds a reading takes to come, and a goal to get to the controller's next cycle. */
const ROUND_TRIP = 0.005;
/** A stop lasts at least this many seconds, so that an error of a few milliseconds in its start is taken up gently. */
const SHORTEST_STOP = 0.1;
/**
 * The share of a stop that the controller interpolates. One that measures no velocity begins that part at rest, and
 * with a smaller share would go faster than before to catch up.
 */
const JOIN = 2 / 3;
/** Below this share of the planned speed, or this speed in rad/s or m/s, holding the position is gentle enough. */
const LEAST_RATE = 0.05;
const LEAST_SPEED = 0.02;
/** Joints that are farther from the path than this, or whose reading is older, cannot be led along it. */
const MAX_GAP = 0.05;
const MAX_AGE_MS = 250;

/** The trajectory from that many seconds on. */
export function joinedAt(trajectory: Trajectory, time: number): Trajectory {
  const { points } = restOf(trajectory, time);
  // A controller counts in nanoseconds, and refuses two points at one time.
  const apart = points.filter((point, i) => i === points.length - 1 || points[i + 1].time - point.time > 1e-6);
  return { ...trajectory, points: apart };
}

/** A stop, and the share of the planned speed that the joints had. */
export interface Stop {
  readonly trajectory: Trajectory;
  readonly rate: number;
}

/** A stop along the path that begins where the joints are, at the speed that they have. Undefined if a cancel is better. */
export function stopAlong(
  trajectory: Trajectory,
  { positions, velocities, ageMs }: JointMotion,
  limits: readonly Pick<JointLimits, 'acceleration'>[],
): Stop | undefined {
  if (ageMs > MAX_AGE_MS || Math.hypot(...velocities) < LEAST_SPEED) return undefined;
  // Where the path turns back, the way that the joints go tells which pass they are on.
  const passes = momentsNear(trajectory, positions).map(({ time, gap }) => {
    const planned = sampleTrajectory(trajectory, time).velocities;
    const along = planned.reduce((sum, velocity, j) => sum + velocity * velocities[j], 0);
    const speed = Math.hypot(...planned) || Infinity;
    return { time, gap, along: along / speed, rate: clamp(along / speed ** 2, 0, 1) };
  });
  const { time, gap, rate } = passes.reduce((best, pass) => (pass.along > best.along ? pass : best));
  if (gap > MAX_GAP || rate < LEAST_RATE) return undefined;

  const slowed = stretched(untilRest(trajectory, time), 1 / rate);
  const arrival = time / rate + ageMs / 1000 + ROUND_TRIP;
  const quickest = brakingFrom(slowed, arrival, limits);
  const share = endOf(quickest).time / SHORTEST_STOP;
  const gentler = limits.map(({ acceleration }) => ({ acceleration: acceleration * share }));
  const stop = share > 0 && share < 1 ? brakingFrom(slowed, arrival, gentler) : quickest;
  const end = endOf(stop);
  const join = JOIN * Math.max(end.time, SHORTEST_STOP);
  return {
    trajectory: join < end.time ? joinedAt(stop, join) : { ...stop, points: [atRest(join, end.positions)] },
    rate,
  };
}

/** Up to the first point after that moment at which the joints rest anyway, such as a corner of the path. */
function untilRest(trajectory: Trajectory, time: number): Trajectory {
  const { points } = trajectory;
  const rest = points.findIndex((point) => point.time > time && point.velocities.every((velocity) => velocity === 0));
  return rest < 0 ? trajectory : { ...trajectory, points: points.slice(0, rest + 1) };
}
