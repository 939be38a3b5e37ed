import { control } from '../define/control.js';
import { input } from '../ports/port.js';
import { clearTally, emptyTally, threshold, tickAndCount } from './tally.js';

export const ParallelAll = control('ParallelAll', {
  description: `Runs all its children side by side, each to its end. Then it fails if \`max_failures\` or more have failed,
    and otherwise succeeds. A halt clears its counts.`,
  ports: { max_failures: input.integer({ default: 1, description: '-1 is all, -2 all but one.' }) },
  state: emptyTally,
  halt: clearTally,
  parallel: true,
  tick(node) {
    const { children, state } = node;
    const fatal = threshold('max_failures', node.inputs.max_failures, children.length);
    let skipped = 0;
    for (let i = 0; i < children.length; i++) if (tickAndCount(children[i], state) === 'SKIPPED') skipped++;
    if (skipped === children.length) return 'SKIPPED';
    if (skipped + state.successes + state.failures < children.length)
      return skipped > 0 ? node.wakeOnBeat() : 'RUNNING';
    const status = state.failures >= fatal ? 'FAILURE' : 'SUCCESS';
    clearTally(node);
    return status;
  },
});
