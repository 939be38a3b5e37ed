import { notAStatus } from '../answer.js';
import type { TickContext } from '../context.js';
import type { TreeNode } from '../node.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import { type SavedAction, TickRun } from '../runtime/tick-run.js';
import { hasEnded, type Status } from '../status.js';
import { failWithThrown, mayRestart, recordEnd } from './action-outcome.js';
import { type ActionTraits, actionTraits } from './sync-action.js';
import type { NoPorts, Typed } from './typed.js';

/** The definition of a polled action. */
export interface PolledActionSpec<P extends Ports, State> extends NodeSpec<P, State>, ActionTraits<P> {
  /** Called at the first tick. Without it, `poll` is. */
  start?(inputs: Inputs<P>, context: TickContext<P, State>): Status;
  /** Called at each later tick while the action is RUNNING: at every beat, unless it asks for another time. */
  poll(inputs: Inputs<P>, context: TickContext<P, State>): Status;
  /**
   * Stops the work: before it returns, or before its promise resolves, which is waited for like a halted async action.
   * Also called after `start` or `poll` has thrown, or has returned no status.
   */
  halt?(context: TickContext<P, State>): unknown;
  /** Whether it starts again when it is ticked while it still has its result. By default it repeats that result. */
  restarts?(context: TickContext<P, State>): boolean;
}

function isWorking({ activity }: TreeNode): boolean {
  return activity !== undefined && (activity as TickRun).isWorking;
}

/** Defines an action that is asked at each tick how it stands, like BehaviorTree.CPP's StatefulActionNode. */
export function polledAction<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: PolledActionSpec<P, State>,
): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'poll');
  const { state, poll, start = poll } = spec;
  const stop = (node: TreeNode) => spec.halt?.(node as Typed<P, State>);

  function ask(node: Typed<P, State>, question: typeof poll): Status {
    let status: Status;
    try {
      status = question(node.inputs, node);
    } catch (error) {
      status = failWithThrown(node, error);
      (node.activity as TickRun).stop('halted');
      return recordEnd(node, status);
    }
    if (status === 'RUNNING') return status;
    if (status === 'SKIPPED') node.status = 'IDLE';
    if (status === 'SKIPPED' || hasEnded(status)) return recordEnd(node, status);
    node.activity?.halt?.();
    throw notAStatus(status);
  }

  function goOn(node: Typed<P, State>): Status {
    node.readInputs();
    return ask(node, poll);
  }

  return defineNode(
    type,
    spec,
    { ...actionTraits(type, spec), timing: 'polled' },
    {
      state,
      restore(node, saved: SavedAction) {
        if (mayRestart(node, saved) && saved.begun) node.activity = new TickRun(node, stop, true);
      },
      tick(node: Typed<P, State>) {
        if (isWorking(node)) return goOn(node);
        if (hasEnded(node.status) && !spec.restarts?.(node)) return node.status;
        node.activity ??= new TickRun(node, stop);
        return (node.activity as TickRun).admit() ?? ask(node, start);
      },
      // An action that a pause does not stop may finish, and only a poll can see it to its end.
      whilePaused(node: Typed<P, State>) {
        if (!isWorking(node)) return;
        const status = goOn(node);
        if (status === 'RUNNING') node.wakeOnBeat();
        else node.outcome = status;
      },
    },
  );
}
