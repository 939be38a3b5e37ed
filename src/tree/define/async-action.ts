import { positiveMs } from '../../text/positive-ms.js';
import type { ActionContext } from '../context.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import { ActionRun, type AnyActionSpec, type SavedActionRun } from '../runtime/action-run.js';
import { hasEnded } from '../status.js';
import { type OutputsOnly, restoreInFlight } from './action-outcome.js';
import { type ActionTraits, actionTraits } from './sync-action.js';
import type { NoPorts } from './typed.js';

/** The definition of an async action. Its `state` is made at each start, and kept when a pause stops it. */
export interface ActionSpec<P extends Ports, State, Returned> extends NodeSpec<P, State>, ActionTraits {
  /** The things that it moves, such as a robot's name. It holds them until it has stopped. */
  claims?(inputs: Inputs<P>): string | readonly string[];
  /** Whether it waits for what another holds (the default), or fails with the holder's name. */
  readonly waitsForClaims?: boolean;
  /** How long it may take to stop, in place of the executor's grace period. */
  readonly graceMs?: number;
  /** Does the work, with the inputs as they were at the start. A rejection is a FAILURE. */
  run(inputs: Inputs<P>, context: ActionContext<P, State>): Promise<Returned>;
}

/** Defines an action that takes time. Its body begins after the tick, once what was halted before it has stopped. */
export function action<P extends Ports = NoPorts, State = undefined, Returned extends OutputsOnly<P, Returned> = void>(
  type: string,
  spec: ActionSpec<P, State, Returned>,
): NodeType {
  requireBody(type, spec, 'run');
  if (spec.graceMs !== undefined) positiveMs(`The graceMs of ${type}`, spec.graceMs);
  const body = spec as unknown as AnyActionSpec;
  const traits = actionTraits(spec);
  return defineNode(
    type,
    spec,
    { ...traits, timing: 'async' },
    {
      tick(node) {
        if (hasEnded(node.status)) return node.status;
        if (!node.activity) {
          node.readInputs();
          node.activity = new ActionRun(node, body, { ...node.inputs }, spec.state?.());
        }
        return node.waitForWake();
      },
      halt: (node) => (node.activity as ActionRun | undefined)?.halt(),
      pause: traits.repeatable ? (node) => (node.activity as ActionRun | undefined)?.pause() : undefined,
      restore(node, saved) {
        const { inputs, state = spec.state?.(), begun } = saved as SavedActionRun;
        if (begun) restoreInFlight(node);
        // Without its inputs, which could not be stored, it starts afresh at the next tick.
        if (!node.outcome && inputs) node.activity = new ActionRun(node, body, inputs, state);
      },
    },
  );
}
