// Every motion of a node goes through here, so nothing moves unchecked, even if the scene changed while it was planned.
import type { ActionContext } from '../../tree/context.js';
import { UnknownOutcomeError } from '../../tree/failure.js';
import { inSlices, type Work } from '../../tree/slices.js';
import type { ArmCall } from '../arm/arm.js';
import type { Manipulator } from '../arm/manipulator.js';
import { type Crossing, firstCrossing, type Motion, unlessAborted } from '../arm/traffic.js';
import { CollisionChecker, type Scene } from '../collision/checker.js';
import { checkTrajectory } from '../motion/limits.js';
import { momentsNear, restOf } from '../motion/locate.js';
import { MotionError } from '../motion/motion-error.js';
import { byName, refuseContact } from '../motion/plan-motion.js';
import { endOf, type Trajectory } from '../motion/trajectory.js';

export type MoveContext = Pick<ActionContext, 'signal' | 'progress' | 'hold'> & Pick<ArmCall, 'id'>;

/** A motion was refused only because another arm's is in its way. */
class InTheWay extends MotionError {
  constructor(readonly crossing: Crossing) {
    const { motion, between } = crossing;
    const [a, b] = between;
    const cause = a === b ? `Both move "${a}"` : `"${a}" could collide with "${b}"`;
    const state = motion.isLost ? 'is not known to have stopped. Move that arm first' : 'is on its way';
    super('collision', `${cause}: the arm "${motion.arm.name}" ${state}.`, { between });
  }
}

/**
 * Plans a motion and makes it. While another arm's motion is in its way it waits, and then plans again. An obstacle
 * that is added in its way meanwhile slows the arm to a stop, and is the failure.
 */
export async function move(arm: Manipulator, context: MoveContext, plan: () => Promise<Trajectory>): Promise<void> {
  const { signal, hold, progress } = context;
  const { traffic } = arm.workcell;
  for (;;) {
    let others: readonly Motion[] = [];
    const clearWay = async (): Promise<Cleared> => {
      others = traffic.around(arm);
      return clear(arm, await plan(), signal);
    };
    const cleared = await hold(traffic.inTurn(arm, signal, clearWay)).catch((error) => blockerIn(error, arm, others));
    if ('motion' in cleared) return follow(cleared, context);
    progress({ waitingFor: cleared.arm.name });
    await unlessAborted(cleared.ended, signal);
  }
}

/** The motion whose end may take the refusal away. Throws the refusal if there is none. */
function blockerIn(error: unknown, arm: Manipulator, others: readonly Motion[]): Motion {
  const named = error instanceof MotionError ? ((error.details?.between ?? []) as readonly string[]) : [];
  const blocker =
    error instanceof InTheWay
      ? error.crossing.motion
      : others.find((other) => other.arm.movedParts().some((part) => named.includes(arm.nameFor(other.arm, part))));
  if (blocker && !blocker.isLost) return blocker;
  throw error;
}

/** A motion that has the right of way, and the workcell's version at which it was found free. */
export interface Cleared {
  readonly motion: Motion;
  readonly version: number;
}

/** @throws MotionError unless the trajectory is within the limits, and free of what is around the arm and of other arms' motions. */
export async function clear(arm: Manipulator, trajectory: Trajectory, signal: AbortSignal): Promise<Cleared> {
  const { traffic, version } = arm.workcell;
  checkTrajectory(arm.chain.joints, trajectory);
  const [scene, earlier] = [arm.scene(), traffic.around(arm)];
  const motion = traffic.enter(arm, trajectory);
  try {
    const crossing = await inSlices(firstCrossing(motion, earlier), signal);
    if (crossing) throw new InTheWay(crossing);
    await inSlices(verify(arm, trajectory, scene), signal);
    return { motion, version };
  } catch (error) {
    motion.end();
    throw error;
  }
}

/** @throws MotionError if the trajectory is not free in the scene. */
export function* verify(arm: Manipulator, trajectory: Trajectory, scene: Scene, when = 'On the way'): Work<void> {
  refuseContact(when, yield* new CollisionChecker(arm.chain, scene).searchOn(trajectory));
}

/** Has the driver make a motion, and gives up its right of way when the arm has stopped. */
export async function drive(motion: Motion, call: ArmCall): Promise<void> {
  try {
    await motion.arm.setup.driver.execute(motion.trajectory, call);
  } catch (error) {
    motion.isLost = error instanceof UnknownOutcomeError;
    throw error;
  } finally {
    motion.end();
  }
}

async function follow({ motion, version }: Cleared, { signal, id, progress, hold }: MoveContext): Promise<void> {
  const { arm, trajectory } = motion;
  if (trajectory.points.length === 1) return motion.end();
  progress({ durationMs: Math.round(1000 * endOf(trajectory).time) });
  const [stop, ended] = [new AbortController(), new AbortController()];
  const passOn = (): void => stop.abort(signal.reason);
  // A later look takes in all that an earlier one would have seen, so there is one at a time.
  let [seen, isLooking] = [version, false];
  const look = async (): Promise<void> => {
    if (isLooking) return;
    isLooking = true;
    try {
      while (seen !== arm.workcell.version) {
        seen = arm.workcell.version;
        await hold(inSlices(verifyRest(arm, trajectory), ended.signal));
      }
      isLooking = false;
    } catch (error) {
      stop.abort(error);
    }
  };
  const unwatch = arm.workcell.watch(() => void look());
  signal.addEventListener('abort', passOn);
  if (signal.aborted) passOn();
  if (seen !== arm.workcell.version) await look();
  try {
    await drive(motion, { signal: stop.signal, id });
  } finally {
    unwatch();
    signal.removeEventListener('abort', passOn);
    ended.abort();
  }
}

/** The checker sees the arm at its start, so that what was allowed to be near then still is. */
function* verifyRest(arm: Manipulator, trajectory: Trajectory): Work<void> {
  const scene = arm.scene();
  const positions = { ...scene.positions, ...byName(arm.chain, trajectory.points[0].positions) };
  const [{ time }] = momentsNear(trajectory, arm.joints);
  yield* verify(arm, restOf(trajectory, time), { ...scene, positions }, 'On the rest of the way');
}
