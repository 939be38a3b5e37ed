import { decorator } from '../define/control.js';
import { input } from '../ports/port.js';

export const Timeout = decorator('Timeout', {
  description: `Returns its child's status. If the child still runs after \`msec\`, halts it and fails. Each run has the full
    time, and a pause does not count.`,
  ports: { msec: input.number({ min: 0, description: '0 is no limit.' }) },
  deadlines: ['deadline'],
  flow: 'wrapper',
  state: () => ({ limit: 0, deadline: 0 }),
  tick(node) {
    const { child, state } = node;
    if (node.previous !== 'RUNNING' || state.deadline < 0) {
      state.limit = node.inputs.msec;
      state.deadline = node.now + state.limit;
    }
    // An action that has ended, and only waits for this tick to say so, was in time.
    const isUnderWay = child.status === 'RUNNING' && !child.hasResult;
    if (state.limit > 0 && isUnderWay && node.now >= state.deadline) {
      return node.fail('timeout', `${child.path} did not end within ${state.limit} ms.`);
    }
    const status = child.tick();
    if (status === 'SKIPPED') state.deadline = -1;
    return status === 'RUNNING' && state.limit > 0 ? node.wakeAt(state.deadline) : status;
  },
});
