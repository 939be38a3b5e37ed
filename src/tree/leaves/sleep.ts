import { leaf } from '../define/leaf.js';
import { input } from '../ports/port.js';
import { hasEnded } from '../status.js';

export const Sleep = leaf('Sleep', {
  description: 'Succeeds after `msec`; with 0, within the tick. After a halt it waits in full. A pause does not count.',
  ports: { msec: input.number({ min: 0 }) },
  timing: 'polled',
  deadlines: ['deadline'],
  state: () => ({ deadline: 0 }),
  tick(node) {
    const { previous, state, now } = node;
    if (hasEnded(previous)) return previous;
    if (previous === 'IDLE') state.deadline = now + node.inputs.msec;
    return now >= state.deadline ? 'SUCCESS' : node.wakeAt(state.deadline);
  },
});
