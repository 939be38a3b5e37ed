import { decorator } from '../define/control.js';
import { input } from '../ports/port.js';
import { scriptType } from '../ports/scoped-types.js';

export const Precondition = decorator('Precondition', {
  description: `Runs its child if the script \`if\` holds, and otherwise returns \`else\`. It does not ask again while the
    child runs (\`_while\` does), but it does after a halt.`,
  ports: {
    if: input(scriptType),
    else: input.choice(['SUCCESS', 'FAILURE', 'RUNNING', 'SKIPPED'], { default: 'FAILURE' }),
  },
  flow: 'wrapper',
  state: () => ({ admitted: false }),
  halt({ state }) {
    state.admitted = false;
  },
  tick(node) {
    const { inputs, state } = node;
    state.admitted ||= inputs.if.test();
    if (!state.admitted && inputs.else === 'FAILURE') return node.refuse(inputs.if, false);
    const status = state.admitted ? node.child.tick() : inputs.else;
    state.admitted &&= status === 'RUNNING';
    return status === 'SKIPPED' ? node.skip() : status;
  },
});
