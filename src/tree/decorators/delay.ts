import { decorator } from '../define/control.js';
import { input } from '../ports/port.js';

export const Delay = decorator('Delay', {
  description: `Waits, then runs its child and returns its status. After the child's end or a halt it waits in full again.
    A pause does not count.`,
  ports: { delay_msec: input.number({ min: 0 }) },
  deadlines: ['deadline'],
  flow: 'wrapper',
  state: () => ({ deadline: 0 }),
  tick(node) {
    const { state } = node;
    if (node.previous !== 'RUNNING') state.deadline = node.now + node.inputs.delay_msec;
    else if (node.child.status === 'RUNNING' || node.now >= state.deadline) return node.child.tick();
    return node.wakeAt(state.deadline);
  },
});
