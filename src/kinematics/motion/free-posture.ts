import type { Work } from '../../tree/slices.js';
import type { Chain } from '../chain.js';
import { CollisionChecker, type Contact, type Scene } from '../collision/checker.js';
import type { IkGoal } from '../ik/goal.js';
import type { IkOptions } from '../ik/options.js';
import { type IkResult, searchIk } from '../ik/solve.js';
import { collisionError, distanceLeft, MotionError } from './motion-error.js';

/** What IK found, and why if that is nothing. */
export type Posture = IkResult & { readonly miss?: MotionError };

/** IK in which only a posture that is free in the scene counts. Without a scene, any does. */
export function* searchFreePosture(
  chain: Chain,
  goal: IkGoal,
  scene: Scene | CollisionChecker | undefined,
  options: IkOptions,
): Work<Posture> {
  const checker = scene instanceof CollisionChecker ? scene : scene && new CollisionChecker(chain, scene);
  if (checker) yield* checker.prepare();
  let refused: Contact | undefined;
  const accept = (joints: readonly number[]): boolean => {
    const contact = checker?.contact(joints);
    refused ??= contact;
    return !contact;
  };
  const result = yield* searchIk(chain, goal, { ...options, accept });
  return result.converged ? result : { ...result, miss: missError(result, refused) };
}

/** Why IK found nothing. `contact` is what the collision check last refused. */
export function missError(miss: IkResult, contact?: Contact): MotionError {
  if (contact) return collisionError('In every posture that was found for the goal', contact);
  const { positionError, orientationError } = miss;
  return new MotionError('unreachable', `The goal is out of reach: ${distanceLeft(miss)}.`, {
    positionError,
    orientationError,
  });
}
