import type { ActionContext } from '../../tree/context.js';
import { ActionError } from '../../tree/failure.js';
import type { Ports } from '../../tree/ports/port.js';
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
 * @param isRelative Whether the goal depends on where the arm was. It is then journaled before the arm sets off,
 * and a restart from an earlier snapshot is a failure.
 */
export async function rememberedGoal<Goal>(
  { state, saveState }: Pick<ActionContext<Ports, Remembered<Goal>>, 'state' | 'saveState'>,
  isRelative: boolean,
  workOut: () => Goal,
): Promise<Goal> {
  if (state.goal !== undefined) return state.goal;
  if (isRelative && !ownStates.has(state)) {
    throw new ActionError(
      'interrupted',
      'The process ended during this move, and it is not known where the move began.',
    );
  }
  state.goal = workOut();
  if (isRelative) await saveState();
  return state.goal;
}

/** Whether a frame may move when the arm does. */
export function movesWithArm({ chain }: Manipulator, frame: string | undefined): boolean {
  return ![undefined, MAP, chain.base, chain.robot.root].includes(frame);
}
