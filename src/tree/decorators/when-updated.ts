import { decorator } from '../define/control.js';
import { entryPorts, wasWritten } from '../leaves/was-entry-updated.js';
import type { NodeType } from '../node-type.js';

function whenUpdated(type: string, otherwise: 'SKIPPED' | 'RUNNING'): NodeType {
  return decorator(type, {
    description: `Runs its child if the key was written since this node last looked, and is otherwise ${otherwise}. It does not
      look while the child runs, and remembers what it saw through halts.`,
    ports: entryPorts,
    state: () => ({ seen: 0, admitted: false }),
    halt({ state }) {
      state.admitted = false;
    },
    tick(node) {
      const { state } = node;
      state.admitted ||= wasWritten(node.inputs.entry, state);
      const status = state.admitted ? node.child.tick() : otherwise;
      state.admitted &&= status === 'RUNNING';
      return status === 'SKIPPED' ? node.skip() : status;
    },
  });
}

export const SkipUnlessUpdated = whenUpdated('SkipUnlessUpdated', 'SKIPPED');

export const WaitValueUpdate = whenUpdated('WaitValueUpdate', 'RUNNING');
