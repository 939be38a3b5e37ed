import { decorator } from '../define/control.js';
import { input } from '../ports/port.js';
import { hasEnded } from '../status.js';

export const RunOnce = decorator('RunOnce', {
  description:
    'Runs its child to its end once in a mission, and remembers that through halts. After that it is SKIPPED.',
  ports: {
    then_skip: input.boolean({
      default: true,
      description: "If false, repeat the child's result in place of SKIPPED.",
    }),
  },
  flow: 'once',
  state: (): { result?: 'SUCCESS' | 'FAILURE' } => ({ result: undefined }),
  tick(node) {
    const { state } = node;
    if (state.result) return node.inputs.then_skip ? node.skip() : state.result;
    const status = node.child.tick();
    if (hasEnded(status)) state.result = status;
    return status;
  },
});
