import { leaf } from '../define/leaf.js';
import { NumericText } from '../numeric-text.js';
import { input } from '../ports/port.js';
import { keyType } from '../ports/scoped-types.js';
import { toNumber } from '../script/values.js';

export const SetBlackboard = leaf('SetBlackboard', {
  description: `Writes a value and succeeds. Text is converted by whatever reads it, or at once if the key is one for numbers.
    Fails if \`value\` names a key that is not set.`,
  ports: {
    output_key: input(keyType, {
      description: 'The key to write, without braces. `{k}` is the key whose name is in k.',
    }),
    value: input.unknown({ optional: true }),
  },
  tick(node) {
    const { output_key: entry, value } = node.inputs;
    if (value === undefined)
      return node.fail('unset-input', `Its value, ${node.node.attributes.value ?? 'which is missing'}, is not set.`);
    if (typeof value !== 'string') entry.write(value);
    else if (typeof entry.value === 'number' && !entry.takesText) entry.write(toNumber(value, node.enums));
    else entry.write(NumericText.orText(value));
    return 'SUCCESS';
  },
});

export const UnsetBlackboard = leaf('UnsetBlackboard', {
  description: 'Removes a value and succeeds.',
  ports: { key: input(keyType, { description: 'The key, without braces.' }) },
  tick({ inputs }) {
    inputs.key.write(undefined);
    return 'SUCCESS';
  },
});
