import { control } from '../define/control.js';
import { input } from '../ports/port.js';
import { clearTally, emptyTally, threshold, tickAndCount } from './tally.js';

export const Parallel = control('Parallel', {
  description: `Runs all its children side by side. Succeeds as soon as enough have succeeded; fails as soon as enough have
    failed or success is out of reach. Then it halts the rest. A halt clears its counts.`,
  ports: {
    success_count: input.integer({
      default: -1,
      description: '-1 is all, -2 all but one. Skipped children then count.',
    }),
    failure_count: input.integer({ default: 1, description: '-1 is all, -2 all but one.' }),
  },
  state: emptyTally,
  halt: clearTally,
  parallel: true,
  tick(node) {
    const { children, inputs, state } = node;
    const needed = threshold('success_count', inputs.success_count, children.length);
    const fatal = threshold('failure_count', inputs.failure_count, children.length);
    let skipped = 0;
    for (let i = 0; i < children.length; i++) {
      if (tickAndCount(children[i], state) === 'SKIPPED') skipped++;
      const succeeded = state.successes + (inputs.success_count < 0 ? skipped : 0) >= needed;
      if (succeeded || state.failures === fatal || children.length - state.failures < needed) {
        clearTally(node);
        return succeeded ? 'SUCCESS' : 'FAILURE';
      }
    }
    if (skipped === children.length) return 'SKIPPED';
    return skipped > 0 ? node.wakeOnBeat() : 'RUNNING';
  },
});
