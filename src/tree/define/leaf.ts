import type { TickContext } from '../context.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Ports } from '../ports/port.js';
import type { Status } from '../status.js';
import type { NoPorts, Typed } from './typed.js';

/** The definition of a plain leaf. */
export interface LeafSpec<P extends Ports, State> extends NodeSpec<P, State> {
  /** `action` by default. */
  readonly kind?: 'action' | 'condition';
  /** `polled` if it is RUNNING as a rule, like a timer. `instant` by default. */
  readonly timing?: 'instant' | 'polled';
  /** While it is RUNNING, its inputs stay as they were at its start. */
  tick(node: TickContext<P, State>): Status;
}

/**
 * Defines a leaf that changes nothing outside the mission and may return any status, such as a script or a timer. It is
 * not journaled and waits for nothing. Its throw is a mistake in the mission, not a FAILURE.
 */
export function leaf<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: LeafSpec<P, State>,
): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'tick');
  const { kind = 'action', timing = 'instant', state, tick } = spec;
  return defineNode(
    type,
    spec,
    { kind, timing },
    {
      state,
      tick(node: Typed<P, State>) {
        if (node.busy === false) node.readInputs();
        return tick(node);
      },
    },
  );
}
