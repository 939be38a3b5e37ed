import type { TickContext } from '../context.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import {
  beginInTick,
  failWithThrown,
  type OutputsOnly,
  recordEnd,
  restoreInTick,
  writeReturned,
} from './action-outcome.js';
import type { NoPorts, Typed } from './typed.js';

/** What the definition of any action may say. */
export interface ActionTraits {
  /** Whether doing it again does no harm. A pause then stops it, and a resume or a restart begins it anew. By default only if `pure`. */
  readonly repeatable?: boolean;
  /** Whether it leaves the world outside the mission as it is, like a calculation. It is then repeatable, and not journaled. */
  readonly pure?: boolean;
}

export function actionTraits({ pure = false, repeatable = pure }: ActionTraits) {
  return { kind: 'action', pure, repeatable } as const;
}

/** The definition of a synchronous action. */
export interface SyncActionSpec<P extends Ports, State, Returned> extends NodeSpec<P, State>, ActionTraits {
  /** Does the work. It fails by a throw, or with `return context.fail(code, message)`. */
  run(inputs: Inputs<P>, context: TickContext<P, State>): Returned | 'FAILURE';
}

/** Defines an action that is done within the tick. */
export function syncAction<
  P extends Ports = NoPorts,
  State = undefined,
  Returned extends OutputsOnly<P, Returned> = void,
>(type: string, spec: SyncActionSpec<P, State, Returned>): NodeType {
  requireBody(type, spec, 'run');
  const { state, run } = spec;
  return defineNode(
    type,
    spec,
    { ...actionTraits(spec), timing: 'instant' },
    {
      state,
      restore: restoreInTick,
      halt(node) {
        node.activity = undefined;
      },
      tick(node: Typed<P, State>) {
        if (!beginInTick(node)) return node.waitForWake();
        let returned: unknown;
        try {
          returned = run(node.inputs, node);
        } catch (error) {
          return recordEnd(node, failWithThrown(node, error));
        }
        if (returned === 'FAILURE') return recordEnd(node, 'FAILURE');
        if (returned !== undefined) writeReturned(node, node.outputs, returned);
        return recordEnd(node, 'SUCCESS');
      },
    },
  );
}
