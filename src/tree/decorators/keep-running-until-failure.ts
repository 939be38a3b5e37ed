import { decorator } from '../define/control.js';

export const KeepRunningUntilFailure = decorator('KeepRunningUntilFailure', {
  description: 'Runs its child again, at the next beat, until it fails. Then it fails too. It never succeeds.',
  flow: 'loop',
  endless: () => true,
  tick(node) {
    const status = node.child.tick();
    return status === 'FAILURE' || status === 'RUNNING' ? status : node.wakeOnBeat();
  },
});
