import { input } from '../ports/port.js';
import { scriptType } from '../ports/scoped-types.js';
import { bookkeeping } from './bookkeeping.js';

const ports = { code: input(scriptType) };

export const Script = bookkeeping('Script', 'action', {
  description: 'Runs a script and succeeds.',
  ports,
  run({ inputs }) {
    inputs.code.run();
    return 'SUCCESS';
  },
});

export const ScriptCondition = bookkeeping('ScriptCondition', 'condition', {
  description: 'Succeeds if the script is true, and otherwise fails.',
  ports,
  run: (node) => (node.inputs.code.test() ? 'SUCCESS' : node.refuse(node.inputs.code, false)),
});
