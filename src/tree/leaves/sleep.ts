import type { Typed } from '../define/typed.js';
import { defineNode } from '../node-type.js';
import { input } from '../ports/port.js';
import { hasEnded } from '../status.js';

const ports = { msec: input.number({ min: 0 }) };

export const Sleep = defineNode(
  'Sleep',
  {
    description:
      'Succeeds after `msec`; with 0, within the tick. After a halt it waits in full. A pause does not count.',
    ports,
    deadlines: ['deadline'],
  },
  { kind: 'action', timing: 'polled' },
  {
    state: () => ({ deadline: 0 }),
    tick(node: Typed<typeof ports, { deadline: number }>) {
      if (hasEnded(node.status)) return node.status;
      if (node.status === 'IDLE') {
        node.readInputs();
        node.state.deadline = node.now + node.inputs.msec;
      }
      return node.now >= node.state.deadline ? 'SUCCESS' : node.wakeAt(node.state.deadline);
    },
  },
);
