import { control } from '../define/control.js';

export const IfThenElse = control('IfThenElse', {
  description: `Runs its first child once, then its second if that succeeded, or else its third, and returns that one's
    status. With two children a failed condition is FAILURE. A halt makes it ask again.`,
  children: { min: 2, max: 3 },
  keepsStatuses: true,
  flow: 'branch',
  state: () => ({ branch: 0 }),
  halt({ state }) {
    state.branch = 0;
  },
  tick(node) {
    const { children, state } = node;
    if (state.branch === 0) {
      const answer = children[0].tick();
      if (answer === 'SKIPPED') throw new Error('Its condition was SKIPPED, so it cannot choose a branch.');
      if (answer === 'RUNNING' || (answer === 'FAILURE' && children.length === 2)) return answer;
      state.branch = answer === 'SUCCESS' ? 1 : 2;
    }
    const status = children[state.branch].tick();
    if (status === 'RUNNING') return status;
    state.branch = 0;
    node.haltChildren();
    return status;
  },
});
