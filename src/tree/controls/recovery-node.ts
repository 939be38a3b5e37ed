import { MAX_ROUNDS_IN_A_TICK } from '../decorators/rounds.js';
import { control } from '../define/control.js';
import type { Failure } from '../failure.js';
import { input } from '../ports/port.js';

interface State {
  retries: number;
  recovering: boolean;
  cause?: Failure;
}

function forget({ state }: { state: State }): void {
  state.retries = 0;
  state.recovering = false;
}

export const RecoveryNode = control('RecoveryNode', {
  description: `Nav2's retry with a remedy. When its first child fails it runs the second, and if that succeeds, the first
    again. Fails, with the first child's reason, when the retries are used up or the remedy fails, and at once if that
    reason's details say "recoverable: false". A halt clears the count.`,
  ports: { number_of_retries: input.integer({ min: 0, default: 1, description: 'n retries allow n + 1 attempts.' }) },
  children: 2,
  flow: 'retry',
  state: (): State => ({ retries: 0, recovering: false, cause: undefined }),
  halt: forget,
  tick(node) {
    const { state } = node;
    const attempt = node.children[0];
    const remedy = node.children[1];
    for (let round = 0; round < MAX_ROUNDS_IN_A_TICK; round++) {
      if (!state.recovering) {
        const status = attempt.tick();
        if (status === 'RUNNING') return status;
        state.cause = attempt.failure;
        if (
          status !== 'FAILURE' ||
          state.cause?.details?.recoverable === false ||
          state.retries >= node.inputs.number_of_retries
        ) {
          forget(node);
          node.haltChildren();
          if (status === 'SKIPPED') return node.skip('IDLE');
          return status === 'FAILURE' ? node.failWith(state.cause) : status;
        }
        attempt.halt();
        state.recovering = true;
      }
      const status = remedy.tick();
      if (status === 'RUNNING') return status;
      if (status === 'FAILURE') forget(node);
      state.recovering = false;
      if (status !== 'SUCCESS') return node.failWith(state.cause);
      remedy.halt();
      state.retries++;
    }
    return node.wakeSoon();
  },
});
