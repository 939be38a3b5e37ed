import { threshold } from '../controls/tally.js';
import { control } from '../define/control.js';
import { input } from '../ports/port.js';
import { hasEnded } from '../status.js';

export const ParallelV3 = control('ParallelV3', {
  description: `Version 3's Parallel. It counts its children anew and in order at each tick, so one that ended earlier
    counts only when those before it have been ticked. Remembers nothing after a halt.`,
  ports: {
    success_count: input.integer({ default: -1, description: '-1 is all, -2 all but one.' }),
    failure_count: input.integer({ default: 1, description: '-1 is all, -2 all but one.' }),
  },
  parallel: true,
  tick({ children, inputs }) {
    const needed = threshold('success_count', inputs.success_count, children.length);
    const fatal = threshold('failure_count', inputs.failure_count, children.length);
    let successes = 0;
    let failures = 0;
    for (let i = 0; i < children.length; i++) {
      const child = children[i];
      const status = hasEnded(child.status) ? child.status : child.tick();
      if (status === 'SUCCESS' && ++successes >= needed) return status;
      if (status === 'FAILURE' && (++failures === fatal || failures > children.length - needed)) return status;
    }
    return 'RUNNING';
  },
});
