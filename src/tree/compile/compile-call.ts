import { parseBoolean } from '../../text/boolean.js';
import { errorAt } from '../../text/diagnostic.js';
import type { Sharing } from '../blackboard.js';
import type { ModelDefinition, NodeDefinition } from '../definition.js';
import { referencedKey } from '../ports/reference.js';
import type { SubtreeCall } from './blueprint.js';
import type { Report } from './compile-attributes.js';

function sharingOf({ attributes }: NodeDefinition, report: Report): Sharing {
  const attribute = attributes.find(({ name }) => name === '_autoremap');
  if (!attribute) return 'none';
  if (attribute.value === 'all') return 'all';
  const shares = parseBoolean(attribute.value);
  if (shares === undefined) {
    report(errorAt(attribute.position, 'bad-literal', `_autoremap is "${attribute.value}". Write true, false or all.`));
  }
  return shares ? 'public' : 'none';
}

/** Reads what a `<SubTree>` passes. The tree's model, if there is one, gives defaults and makes the rest required. */
export function compileCall(
  node: NodeDefinition,
  tree: string,
  model: ModelDefinition | undefined,
  report: Report,
): SubtreeCall {
  const sharing = sharingOf(node, report);
  const passed = node.attributes.filter(({ name }) => name !== 'ID' && !name.startsWith('_'));
  const given = new Map(passed.map(({ name, value }) => [name, value]));
  for (const port of sharing === 'none' ? (model?.ports ?? []) : []) {
    if (given.has(port.name) || port.name.startsWith('_')) continue;
    if (port.default) {
      given.set(port.name, port.default);
    } else {
      const message = `The subtree ${tree} needs the port "${port.name}". Add ${port.name}="…", or give it a default in its model.`;
      report(errorAt(node.position, 'missing-port', message));
    }
  }
  const remapping = new Map<string, string>();
  const literals = new Map<string, string>();
  for (const [name, text] of given) {
    const key = referencedKey(text, name);
    if (key === undefined) literals.set(name, text);
    else remapping.set(name, key);
  }
  return { tree, remapping, literals, sharing };
}
