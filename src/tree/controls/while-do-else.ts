import { control } from '../define/control.js';

export const WhileDoElse = control('WhileDoElse', {
  description: `Asks its first child at every beat. Runs its second while the answer is SUCCESS and its third while it is
    FAILURE, halting the other, and returns that one's status. With two children a failed condition is FAILURE.`,
  children: { min: 2, max: 3 },
  reactive: true,
  flow: 'branch',
  tick(node) {
    const { children } = node;
    const answer = children[0].tick();
    if (answer === 'SKIPPED') throw new Error('Its condition was SKIPPED, so it cannot choose a branch.');
    if (answer === 'RUNNING' || (answer === 'FAILURE' && children.length === 2)) return answer;
    if (children.length === 3) children[answer === 'SUCCESS' ? 2 : 1].halt();
    const status = children[answer === 'SUCCESS' ? 1 : 2].tick();
    if (status === 'SKIPPED') node.haltChildren();
    return status;
  },
});
