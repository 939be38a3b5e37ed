import type { ActionContext } from '../../tree/context.js';
import type { Manipulator } from '../arm/manipulator.js';
import { CollisionChecker } from '../collision/checker.js';
import { checkTrajectory } from '../motion/limits.js';
import { refuseContact } from '../motion/plan-motion.js';
import { endOf, type Trajectory } from '../motion/trajectory.js';

export type MoveContext = Pick<ActionContext, 'signal' | 'id' | 'progress'>;

/** @throws MotionError unless the trajectory is within the limits, and free of what is around the arm now. */
export function verify(arm: Manipulator, trajectory: Trajectory): void {
  checkTrajectory(arm.chain.joints, trajectory);
  refuseContact('On the way', new CollisionChecker(arm.chain, arm.scene()).contactOn(trajectory));
}

/** Every motion of a node goes through here, so nothing moves unchecked, even if the scene changed while planning. */
export async function execute(
  arm: Manipulator,
  trajectory: Trajectory,
  { signal, id, progress }: MoveContext,
): Promise<void> {
  verify(arm, trajectory);
  if (trajectory.points.length === 1) return;
  progress({ durationMs: Math.round(1000 * endOf(trajectory).time) });
  await arm.setup.driver.execute(trajectory, { signal, id });
}
