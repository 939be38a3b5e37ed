import { threshold } from '../controls/tally.js';
import { control } from '../define/control.js';
import { input } from '../ports/port.js';

export const ParallelNode = control('ParallelNode', {
  description: `Version 2's Parallel. It ticks every child at every beat, and starts again those that have ended. It
    succeeds when enough succeed within one tick, and fails when so many fail within one that they cannot.`,
  ports: { threshold: input.integer({ min: 1, description: 'How many children must succeed.' }) },
  reactive: true,
  parallel: true,
  tick({ children, inputs }) {
    const needed = threshold('threshold', inputs.threshold, children.length);
    let successes = 0;
    let failures = 0;
    for (let i = 0; i < children.length; i++) {
      const status = children[i].tick();
      if (status !== 'RUNNING') children[i].halt();
      if (status === 'SUCCESS' && ++successes === needed) return status;
      if (status === 'FAILURE' && ++failures > children.length - needed) return status;
    }
    return 'RUNNING';
  },
});
