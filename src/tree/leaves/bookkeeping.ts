import type { Typed } from '../define/typed.js';
import { defineNode, type NodeSpec, type NodeType } from '../node-type.js';
import type { Ports } from '../ports/port.js';
import type { Status } from '../status.js';

/** A built-in leaf that only reads and writes the blackboard. Its throw is a mistake in the mission, not a FAILURE. */
export function bookkeeping<P extends Ports>(
  type: string,
  kind: 'action' | 'condition',
  spec: NodeSpec<P, undefined> & { run(node: Typed<P, undefined>): Status },
): NodeType {
  const { run } = spec;
  return defineNode(
    type,
    spec,
    { kind, timing: 'instant' },
    {
      tick(node: Typed<P, undefined>) {
        node.readInputs();
        return run(node);
      },
    },
  );
}
