import { leaf } from '../define/leaf.js';
import { input } from '../ports/port.js';
import { scriptType } from '../ports/scoped-types.js';

const ports = { code: input(scriptType) };

export const Script = leaf('Script', {
  description: 'Runs a script and succeeds.',
  ports,
  tick({ inputs }) {
    inputs.code.run();
    return 'SUCCESS';
  },
});

export const ScriptCondition = leaf('ScriptCondition', {
  kind: 'condition',
  description: 'Succeeds if the script is true, and otherwise fails.',
  ports,
  tick: (node) => (node.inputs.code.test() ? 'SUCCESS' : node.refuse(node.inputs.code, false)),
});
