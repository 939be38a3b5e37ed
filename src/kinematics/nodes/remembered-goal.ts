import { ActionError } from '../../tree/failure.js';
import { MAP, type Manipulator } from '../arm/manipulator.js';

/** The state of a move: its goal in the base's frame, once that has been worked out. */
export interface Remembered<Goal> {
  goal?: Goal;
}

/** A state that is not in here came out of a snapshot, which may have been taken just before the arm set off. */
const ownStates = new WeakSet<object>();

export function nothingRemembered<Goal>(): Remembered<Goal> {
  const state = {};
  ownStates.add(state);
  return state;
}

/**
 * The goal that the move had at its start, so that after a pause it does only the rest.
 *
 * @param isRelative Whether the goal depends on where the arm was. A restart that has lost it is then a failure.
 */
export function rememberedGoal<Goal>(state: Remembered<Goal>, isRelative: boolean, workOut: () => Goal): Goal {
  if (state.goal === undefined && isRelative && !ownStates.has(state)) {
    throw new ActionError(
      'interrupted',
      'The process ended during this move, and it is not known where the move began.',
    );
  }
  state.goal ??= workOut();
  return state.goal;
}

/** Whether a frame may move when the arm does. */
export function movesWithArm({ chain }: Manipulator, frame: string | undefined): boolean {
  return ![undefined, MAP, chain.base, chain.robot.root].includes(frame);
}
