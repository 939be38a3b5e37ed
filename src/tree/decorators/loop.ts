import { decorator } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import { input, output } from '../ports/port.js';
import { booleanType, integerType, listOf, numberType, type PortType, stringType } from '../ports/port-type.js';

function loopOf(type: string, item: PortType<unknown>): NodeType {
  return decorator(type, {
    description: `Runs its child once for each ${item.name} in a list, and fails as soon as the child does. It takes the list
      as it is at the start and leaves it unchanged. After a halt it starts over; ForEach does not.`,
    ports: {
      queue: input(listOf(item), { optional: true, description: 'An unset key counts as an empty list.' }),
      if_empty: input.choice(['SUCCESS', 'FAILURE', 'RUNNING', 'SKIPPED'], {
        default: 'SUCCESS',
        description: 'Its status when no item is left.',
      }),
      value: output(item, { description: 'The current item.' }),
    },
    flow: 'loop',
    state: (): { items?: readonly unknown[]; next: number; inRound: boolean; resumes?: boolean } => ({
      items: undefined,
      next: 0,
      inRound: false,
    }),
    resumeAt({ state }, index) {
      state.resumes = index !== undefined;
    },
    tick(node) {
      const { state, inputs } = node;
      if (state.resumes) {
        state.resumes = false;
        state.inRound = true;
      } else if (node.previous === 'IDLE' || !state.items) {
        state.items = inputs.queue && Object.freeze([...inputs.queue]);
        state.next = 0;
        state.inRound = false;
      }
      if (!state.inRound) {
        if (!state.items || state.next >= state.items.length) {
          return inputs.if_empty === 'SKIPPED' ? node.skip() : inputs.if_empty;
        }
        node.outputs.value = state.items[state.next++];
        state.inRound = true;
      }
      const status = node.child.tick();
      state.inRound = status === 'RUNNING';
      return status === 'RUNNING' || status === 'FAILURE' ? status : node.wakeSoon();
    },
  });
}

export const loops = [
  loopOf('LoopInt', integerType()),
  loopOf('LoopDouble', numberType()),
  loopOf('LoopBool', booleanType),
  loopOf('LoopString', stringType),
];
