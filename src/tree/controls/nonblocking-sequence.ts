import { control } from '../define/control.js';

export const NonblockingSequence = control('NonblockingSequence', {
  description: `Nav2's sequence that ticks all its children at every beat, whether or not earlier ones are RUNNING. Fails when
    any child fails, and succeeds when all succeed in one tick. A skipped child is passed over. Remembers nothing.`,
  reactive: true,
  parallel: true,
  tick({ children }) {
    let running = false;
    for (let i = 0; i < children.length; i++) {
      const status = children[i].tick();
      if (status === 'FAILURE') return status;
      running ||= status === 'RUNNING';
    }
    return running ? 'RUNNING' : 'SUCCESS';
  },
});
