import { showValue } from '../../text/show-value.js';
import type { TickContext } from '../context.js';
import { defineNode, type NodeSpec, type NodeType } from '../node-type.js';
import type { Inputs, Ports } from '../ports/port.js';
import type { NoPorts, Typed } from './typed.js';

/** The definition of a condition. */
export interface ConditionSpec<P extends Ports, State> extends NodeSpec<P, State> {
  /** Answers at once. To say why not, return `context.fail(code, message)` in place of false. */
  test(inputs: Inputs<P>, context: TickContext<P, State>): boolean | 'FAILURE';
}

function notAnAnswer(answer: unknown): TypeError {
  // The mission fails for this mistake; the promise must not end the process as well.
  if (answer instanceof Promise) answer.catch(() => {});
  return new TypeError(`Its test returned ${showValue(answer)}. A condition must return true or false, at once.`);
}

/** Defines a leaf that answers yes or no. A throw is not a no: it halts the tree, and the mission is FAILED. */
export function condition<P extends Ports = NoPorts, State = undefined>(
  type: string,
  spec: ConditionSpec<P, State>,
): NodeType {
  const { state, test } = spec;
  return defineNode(
    type,
    spec,
    { kind: 'condition', timing: 'instant' },
    {
      state,
      tick(node: Typed<P, State>) {
        node.readInputs();
        const answer = test(node.inputs, node);
        if (answer === true) return 'SUCCESS';
        if (answer === false || answer === 'FAILURE') return 'FAILURE';
        throw notAnAnswer(answer);
      },
    },
  );
}
