import type { Work } from '../../tree/slices.js';
import { crossingOf, type Journey } from '../collision/crossing.js';
import { momentsNear, restOf } from '../motion/locate.js';
import { flatten, type Trajectory } from '../motion/trajectory.js';
import { fromPose, IDENTITY_POSE } from '../transform.js';
import type { Manipulator } from './manipulator.js';

/** How near the straight moves that stand for a curve stay to it, summed over the joints. */
const FLATNESS = 1e-3;

/** A trajectory that an arm has the right of way on. */
export interface Motion {
  readonly arm: Manipulator;
  readonly trajectory: Trajectory;
  /** Resolves when the arm has stopped, or has been lost. */
  readonly ended: Promise<void>;
  /** Whether nobody knows if the arm has stopped. It then keeps the right of way until its next motion. */
  isLost: boolean;
  end(): void;
}

/** A motion that is in the way of a later one. */
export interface Crossing {
  readonly motion: Motion;
  readonly between: readonly [string, string];
}

/** The motions under way among a plugin's arms. Of two that cross, the earlier has the right of way. */
export class Traffic {
  readonly #motions = new Set<Motion>();
  readonly #turns = new Set<{ readonly arm: Manipulator; readonly over: Promise<unknown> }>();

  /** The motions of the arms that this one can reach. */
  around(arm: Manipulator): Motion[] {
    const neighbours = arm.neighbours();
    return [...this.#motions].filter((motion) => neighbours.includes(motion.arm));
  }

  /** Call this before the motion is checked, so that one which is checked meanwhile sees it. */
  enter(arm: Manipulator, trajectory: Trajectory): Motion {
    for (const motion of this.#motions) if (motion.arm === arm && motion.isLost) this.#motions.delete(motion);
    let resolve = (): void => {};
    const ended = new Promise<void>((settle) => {
      resolve = settle;
    });
    const end = (): void => {
      if (!motion.isLost) this.#motions.delete(motion);
      resolve();
    };
    const motion: Motion = { arm, trajectory, ended, isLost: false, end };
    this.#motions.add(motion);
    return motion;
  }

  /** Neighbours plan one after the other, so that which of them goes first never depends on which plan is quicker. */
  async inTurn<T>(arm: Manipulator, signal: AbortSignal, plan: () => Promise<T>): Promise<T> {
    const neighbours = arm.neighbours();
    const earlier = [...this.#turns].filter((turn) => neighbours.includes(turn.arm)).map(({ over }) => over);
    const planned = earlier.length > 0 ? unlessAborted(Promise.all(earlier), signal).then(plan) : plan();
    const turn = { arm, over: Promise.allSettled([planned]) };
    this.#turns.add(turn);
    return planned.finally(() => this.#turns.delete(turn));
  }
}

/** The first of the earlier motions whose rest this one could meet. It reads where the arms are at once. */
export function firstCrossing(motion: Motion, earlier: readonly Motion[]): Work<Crossing | undefined> {
  const { arm } = motion;
  const own = earlier.length > 0 ? journeyOf(arm, arm, motion.trajectory) : undefined;
  const others = earlier.map((other) => {
    const [{ time }] = momentsNear(other.trajectory, other.arm.joints);
    return { other, journey: journeyOf(arm, other.arm, restOf(other.trajectory, time)) };
  });
  return (function* () {
    for (const { other, journey } of others) {
      const nameOf = (part: string): string => arm.nameFor(other.arm, part);
      const shared = arm.movedParts().find((part) => other.arm.movedParts().map(nameOf).includes(part));
      if (shared !== undefined) return { motion: other, between: [shared, shared] };
      const met = own && (yield* crossingOf(own, journey, (a, b) => arm.mayTouch(a, nameOf(b))));
      if (met) return { motion: other, between: [met[0], nameOf(met[1])] };
    }
    return undefined;
  })();
}

/** In the frame of the viewer's root link. */
function journeyOf(viewer: Manipulator, arm: Manipulator, trajectory: Trajectory): Journey {
  return {
    group: arm.chain,
    positions: arm.positions(),
    origin: fromPose(viewer.rootOf(arm) ?? IDENTITY_POSE),
    held: arm.held(),
    path: flatten(trajectory, FLATNESS),
  };
}

/** Waits for the promise, or rejects with the signal's reason. */
export function unlessAborted(promise: Promise<unknown>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    promise.then(() => resolve(), reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
