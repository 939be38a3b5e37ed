import type { ActionContext } from '../../tree/context.js';
import type { Manipulator } from '../arm/manipulator.js';
import { CollisionChecker } from '../collision/checker.js';
import { checkTrajectory } from '../motion/limits.js';
import { byName, refuseContact } from '../motion/plan-motion.js';
import { endOf, indexAfter, sampleTrajectory, type Trajectory } from '../motion/trajectory.js';

export type MoveContext = Pick<ActionContext, 'signal' | 'id' | 'progress' | 'clock'>;

const TIMES_COMPARED = 200;

/** @throws MotionError unless the trajectory is within the limits, and free of what is around the arm now. */
export function verify(arm: Manipulator, trajectory: Trajectory): void {
  checkTrajectory(arm.chain.joints, trajectory);
  refuseContact('On the way', new CollisionChecker(arm.chain, arm.scene()).contactOn(trajectory));
}

/**
 * Every motion of a node goes through here, so nothing moves unchecked, even if the scene changed while planning. An
 * obstacle that is added in its way meanwhile slows the arm to a stop, and is the failure.
 */
export async function execute(
  arm: Manipulator,
  trajectory: Trajectory,
  { signal, id, progress, clock }: MoveContext,
): Promise<void> {
  verify(arm, trajectory);
  if (trajectory.points.length === 1) return;
  progress({ durationMs: Math.round(1000 * endOf(trajectory).time) });
  signal.throwIfAborted();
  const stop = new AbortController();
  signal.addEventListener('abort', () => stop.abort(signal.reason));
  const beganAt = clock.now();
  const unwatch = arm.workcell.watch(() => {
    try {
      verifyRest(arm, trajectory, timeReached(arm, trajectory, (clock.now() - beganAt) / 1000));
    } catch (error) {
      stop.abort(error);
    }
  });
  try {
    await arm.setup.driver.execute(trajectory, { signal: stop.signal, id });
  } finally {
    unwatch();
  }
}

/** How many seconds into the trajectory the joints are. A late start or a speed override leaves them behind the clock. */
function timeReached(arm: Manipulator, trajectory: Trajectory, elapsed: number): number {
  const { joints } = arm;
  const latest = Math.min(elapsed, endOf(trajectory).time);
  const times = Array.from({ length: TIMES_COMPARED + 1 }, (_, i) => (latest * i) / TIMES_COMPARED);
  const gaps = times.map((time) =>
    Math.hypot(...sampleTrajectory(trajectory, time).positions.map((value, j) => value - joints[j])),
  );
  return times[gaps.indexOf(Math.min(...gaps))];
}

/** The checker sees the arm at its start, so that what was allowed to be near then still is. */
function verifyRest(arm: Manipulator, trajectory: Trajectory, time: number): void {
  const scene = arm.scene();
  const positions = { ...scene.positions, ...byName(arm.chain, trajectory.points[0].positions) };
  const points = [sampleTrajectory(trajectory, time), ...trajectory.points.slice(indexAfter(trajectory, time))];
  const checker = new CollisionChecker(arm.chain, { ...scene, positions });
  refuseContact('On the rest of the way', checker.contactOn({ ...trajectory, points }));
}
