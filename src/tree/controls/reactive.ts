import { control } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import { flowOf } from './in-order.js';

function reactive(type: string, goOn: 'SUCCESS' | 'FAILURE', description: string): NodeType {
  return control(type, {
    description,
    reactive: true,
    flow: flowOf(goOn),
    tick({ children }) {
      let allSkipped = true;
      for (let i = 0; i < children.length; i++) {
        const status = children[i].tick();
        if (status === goOn) {
          allSkipped = false;
        } else if (status === 'SKIPPED') {
          children[i].halt();
        } else {
          if (status === 'RUNNING') for (let j = 0; j < children.length; j++) if (j !== i) children[j].halt();
          return status;
        }
      }
      return allSkipped ? 'SKIPPED' : goOn;
    },
  });
}

export const ReactiveSequence = reactive(
  'ReactiveSequence',
  'SUCCESS',
  `A Sequence that starts from its first child at every beat. A child that is RUNNING halts all the others, and one that
  fails halts the rest. Remembers nothing.`,
);

export const ReactiveFallback = reactive(
  'ReactiveFallback',
  'FAILURE',
  `A Fallback that starts from its first child at every beat. A child that is RUNNING halts all the others, and one that
  succeeds halts the rest. Remembers nothing.`,
);
