import { messageOf } from '../../text/diagnostic.js';
import { disowned, notAStatus } from '../answer.js';
import type { TickContext } from '../context.js';
import { failureAt } from '../failure.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import { hasEnded, type Status } from '../status.js';
import { beginInTick, failWithThrown, IN_FLIGHT, recordEnd, restoreInTick } from './action-outcome.js';
import { type ActionTraits, actionTraits } from './sync-action.js';
import type { NoPorts, Typed } from './typed.js';

/** The definition of a polled action. */
export interface PolledActionSpec<P extends Ports, State> extends NodeSpec<P, State>, ActionTraits {
  /** Called at the first tick. Without it, `poll` is. */
  start?(inputs: Inputs<P>, context: TickContext<P, State>): Status;
  /** Called at each later tick while the action is RUNNING: at every beat, unless it asks for another time. */
  poll(inputs: Inputs<P>, context: TickContext<P, State>): Status;
  /** Stops the work before it returns. Also called after `start` or `poll` has thrown, or has returned no status. */
  halt?(context: TickContext<P, State>): void;
}

/** Defines an action that is asked at each tick how it stands, like BehaviorTree.CPP's StatefulActionNode. */
export function polledAction<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: PolledActionSpec<P, State>,
): NodeType {
  requireBody(type, spec, 'poll');
  const { state, poll, start = poll } = spec;
  const traits = actionTraits(spec);

  function stop(node: Typed<P, State>): void {
    const wasInFlight = node.activity === IN_FLIGHT;
    node.activity = undefined;
    if (!wasInFlight) return;
    try {
      const returned: unknown = spec.halt?.(node);
      if (!(returned instanceof Promise)) return;
      const message = `Its halt returned ${disowned(returned)}. Define work that takes time to stop with action().`;
      node.runtime.loseTrackForGood(node, failureAt(node, 'unknown-outcome', message));
    } catch (error) {
      node.runtime.loseTrackForGood(node, {
        ...failureAt(node, 'unknown-outcome', `Its halt threw: ${messageOf(error)}`),
        error,
      });
    }
  }

  function ask(node: Typed<P, State>, question: typeof poll): Status {
    let status: Status;
    try {
      status = question(node.inputs, node);
    } catch (error) {
      stop(node);
      return recordEnd(node, failWithThrown(node, error));
    }
    if (status === 'RUNNING') return status;
    if (status === 'SKIPPED') node.status = 'IDLE';
    if (status === 'SKIPPED' || hasEnded(status)) return recordEnd(node, status);
    stop(node);
    throw notAStatus(status);
  }

  function goOn(node: Typed<P, State>): Status {
    node.readInputs();
    return ask(node, poll);
  }

  return defineNode(
    type,
    spec,
    { ...traits, timing: 'polled' },
    {
      state,
      halt: stop,
      pause: traits.repeatable ? stop : undefined,
      restore: restoreInTick,
      tick(node: Typed<P, State>) {
        if (node.activity === IN_FLIGHT) return goOn(node);
        if (hasEnded(node.status)) return node.status;
        if (!beginInTick(node)) return node.waitForWake();
        node.activity = IN_FLIGHT;
        return ask(node, start);
      },
      // An action that a pause does not stop may finish, and only a poll can see it to its end.
      whilePaused(node: Typed<P, State>) {
        if (node.activity !== IN_FLIGHT) return;
        const status = goOn(node);
        if (status === 'RUNNING') node.wakeOnBeat();
        else node.outcome = status;
      },
    },
  );
}
