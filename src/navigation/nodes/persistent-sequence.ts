import { control } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { inout } from '../../tree/ports/port.js';

export const persistentSequence: NodeType = control('PersistentSequence', {
  description: `A sequence that keeps its place in a key, so that after a halt it goes on at the same child. Its end, by
    SUCCESS or FAILURE, sets the key back to 0.`,
  ports: { current_child_idx: inout.integer({ min: 0, description: 'The child to go on at, from 0. Set it first.' }) },
  tick(node) {
    const { children, outputs } = node;
    const first = node.inputs.current_child_idx;
    // Someone else has written the key, and the child that was running must not be left to itself.
    for (const child of children) if (child.status === 'RUNNING' && child !== children[first]) child.halt();
    let status: 'SUCCESS' | 'FAILURE' = 'SUCCESS';
    for (let index = first; index < children.length && status === 'SUCCESS'; index++) {
      const result = children[index].tick();
      if (result === 'RUNNING') return result;
      if (result === 'FAILURE') status = result;
      else outputs.current_child_idx = index + 1;
    }
    outputs.current_child_idx = 0;
    node.haltChildren();
    return status;
  },
});
