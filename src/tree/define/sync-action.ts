import { positiveMs } from '../../text/positive-ms.js';
import type { TickContext } from '../context.js';
import type { TreeNode } from '../node.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import { type SavedAction, TickRun } from '../runtime/tick-run.js';
import { admit, failWithThrown, mayRestart, type OutputsOnly, recordEnd, writeReturned } from './action-outcome.js';
import type { NoPorts, Typed } from './typed.js';

/** What the definition of any action may say. */
export interface ActionTraits<P extends Ports = Ports> {
  /** The things that it moves, such as a robot's name. It begins when their last user has stopped, and holds them until it has. */
  claims?(inputs: Inputs<P>): string | readonly string[];
  /** Whether it waits for what another holds (the default), or fails with the holder's name. */
  readonly waitsForClaims?: boolean;
  /** How long it may take to stop, in place of the executor's grace period. */
  readonly graceMs?: number;
  /** Whether doing it again does no harm. A pause then stops it, and a resume or a restart begins it anew. By default only if `pure`. */
  readonly repeatable?: boolean;
  /** Whether it leaves the world outside the mission as it is, like a calculation. It is then repeatable, and not journaled. */
  readonly pure?: boolean;
}

export function claimsOf<P extends Ports>(spec: Pick<ActionTraits<P>, 'claims'>): NodeType['claims'] {
  return spec.claims && ((inputs) => [...new Set([spec.claims?.(inputs as Inputs<P>) ?? []].flat())]);
}

export function actionTraits<P extends Ports>(type: string, spec: ActionTraits<P>) {
  const { pure = false, repeatable = pure, waitsForClaims, graceMs } = spec;
  if (graceMs !== undefined) positiveMs(`The graceMs of ${type}`, graceMs);
  return { kind: 'action', pure, repeatable, claims: claimsOf(spec), waitsForClaims, graceMs } as const;
}

/** The definition of a synchronous action. */
export interface SyncActionSpec<P extends Ports, State, Returned> extends NodeSpec<P, State>, ActionTraits<P> {
  /** Does the work. It fails by a throw, or with `return context.fail(code, message)`. */
  run(inputs: Inputs<P>, context: TickContext<P, State>): Returned | 'FAILURE';
}

function succeedWith(node: TreeNode, returned: unknown): 'SUCCESS' {
  try {
    writeReturned(node, node.outputs, returned);
  } catch (error) {
    node.activity?.halt?.();
    throw error;
  }
  return recordEnd(node, 'SUCCESS');
}

/** Defines an action that is done within the tick. */
export function syncAction<
  P extends Ports = NoPorts,
  State = undefined,
  Returned extends OutputsOnly<P, Returned> = void,
>(type: string, spec: SyncActionSpec<P, State, Returned>): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'run');
  const { state, run } = spec;
  return defineNode(
    type,
    spec,
    { ...actionTraits(type, spec), timing: 'instant' },
    {
      state,
      restore(node, saved: SavedAction) {
        if (mayRestart(node, saved) && saved.begun) node.activity = new TickRun(node, undefined, true);
      },
      tick(node: Typed<P, State>) {
        const waiting = admit(node);
        if (waiting !== undefined) return waiting;
        let returned: unknown;
        try {
          returned = run(node.inputs, node);
        } catch (error) {
          return recordEnd(node, failWithThrown(node, error));
        }
        if (returned === 'FAILURE') return recordEnd(node, 'FAILURE');
        return returned === undefined ? recordEnd(node, 'SUCCESS') : succeedWith(node, returned);
      },
    },
  );
}
