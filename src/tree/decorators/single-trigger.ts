import { decorator } from '../define/control.js';
import { hasEnded } from '../status.js';

export const SingleTrigger = decorator('SingleTrigger', {
  description:
    "Nav2's decorator that runs its child once and returns its status. After that it fails, until it is made IDLE.",
  state: () => ({ spent: false }),
  tick({ child, state, previous }) {
    if (previous === 'IDLE') state.spent = false;
    if (state.spent) return 'FAILURE';
    const status = child.tick();
    state.spent = hasEnded(status);
    return status;
  },
});
