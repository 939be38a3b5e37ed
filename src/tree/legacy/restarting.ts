import { flowOf } from '../controls/in-order.js';
import { control } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import { hasEnded } from '../status.js';

function restarting(type: string, goOn: 'SUCCESS' | 'FAILURE', description: string): NodeType {
  return control(type, {
    description,
    reactive: true,
    flow: flowOf(goOn),
    tick({ children }) {
      for (let i = 0; i < children.length; i++) {
        const child = children[i];
        const status = child.kind === 'action' && hasEnded(child.status) ? child.status : child.tick();
        if (status !== goOn && status !== 'SKIPPED') return status;
      }
      return goOn;
    },
  });
}

export const SequenceV2 = restarting(
  'SequenceV2',
  'SUCCESS',
  `Version 2's Sequence. It starts from its first child at every beat, but passes over actions that have succeeded. A
  child that is RUNNING halts no other. Remembers nothing after a halt.`,
);

export const FallbackV2 = restarting(
  'FallbackV2',
  'FAILURE',
  `Version 2's Fallback. It starts from its first child at every beat, but passes over actions that have failed. A child
  that is RUNNING halts no other. Remembers nothing after a halt.`,
);
