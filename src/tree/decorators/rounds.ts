import { decorator } from '../define/control.js';
import type { NodeType } from '../node-type.js';
import { input } from '../ports/port.js';

/** A loop that never yields still ends its tick after so many rounds, so that a cancel or a timeout gets through. */
export const MAX_ROUNDS_IN_A_TICK = 1000;

function cutShort(state: { rounds: number; cutShortIn: number }): void {
  state.cutShortIn = state.rounds;
  state.rounds = 0;
}

/** A decorator that runs its child again for as long as it returns `again`, up to the count on the port `limit`. */
export function rounds(type: string, limit: string, again: 'SUCCESS' | 'FAILURE', description: string): NodeType {
  return decorator(type, {
    description,
    ports: {
      [limit]: input.integer({ min: -1, description: '-1 is no limit.' }),
      same_tick: input.boolean({
        default: false,
        description: 'Go from round to round within one tick, as version 3 does.',
      }),
    },
    flow: again === 'SUCCESS' ? 'loop' : 'retry',
    endless: (inputs) => inputs[limit] === -1,
    state: () => ({ rounds: 0, cutShortIn: 0 }),
    halt: ({ state }) => cutShort(state),
    resumeAt({ state }, index) {
      state.rounds = index === undefined ? 0 : state.cutShortIn;
    },
    tick(node) {
      const { child, state, inputs } = node;
      const count = inputs[limit] === -1 ? Infinity : (inputs[limit] as number);
      for (let round = 1; state.rounds < count; round++) {
        const wasIdle = child.status === 'IDLE';
        const status = child.tick();
        if (status === 'RUNNING') return status;
        child.halt();
        if (status === 'SKIPPED') return status;
        if (status !== again) {
          cutShort(state);
          return status;
        }
        const yields = inputs.same_tick ? round >= MAX_ROUNDS_IN_A_TICK : wasIdle;
        if (++state.rounds < count && yields) return node.wakeSoon();
      }
      state.rounds = 0;
      return again;
    },
  });
}
