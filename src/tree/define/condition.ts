import { answerOf } from '../answer.js';
import type { TickContext } from '../context.js';
import { defineNode, type NodeSpec, type NodeType, requireBody } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import type { NoPorts } from './typed.js';

/** The definition of a condition. */
export interface ConditionSpec<P extends Ports, State> extends NodeSpec<P, State> {
  /** Answers at once. To say why not, return `context.fail(code, message)` in place of false. */
  test(inputs: Inputs<P>, context: TickContext<P, State>): boolean | 'FAILURE';
}

/** Defines a leaf that answers yes or no. A throw is not a no: it halts the tree, and the mission is FAILED. */
export function condition<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: ConditionSpec<P, State>,
): NodeType<NoInfer<P>> {
  requireBody(type, spec, 'test');
  const { state, test } = spec;
  return defineNode(
    type,
    spec,
    { kind: 'condition', timing: 'instant' },
    {
      state,
      test,
      tick: (node) => (answerOf(node, test) ? 'SUCCESS' : 'FAILURE'),
    },
  );
}
