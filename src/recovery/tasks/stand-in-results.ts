import { attributeOf, nodesOf, type TreeDefinition } from '../../tree/definition.js';

/**
 * What the stand-ins for a task's actions return, by type, so that the task gets to its end in a rehearsal: a list for
 * what `get_index` looks into, 0 for the index, and true for all else.
 */
export function standInResults({ trees }: TreeDefinition): Record<string, Record<string, unknown>> {
  const nodes = trees.filter(({ root }) => root.type === 'TaskSteps').flatMap(({ root }) => nodesOf(root));
  const lookups = nodes.filter((node) => node.type === 'TaskOp' && attributeOf(node, 'op')?.value === 'get_index');
  const namesOn = (port: string) =>
    new Set(lookups.map((node) => attributeOf(node, port)?.value.replace(/^\{_?|\}$/g, '')));
  const [lists, indexes] = [namesOn('value'), namesOn('argument')];
  const results = new Map<string, Record<string, unknown>>();
  for (const { type, kind, attributes } of nodes) {
    const outputs = kind === 'action' ? attributes.filter(({ name, value }) => value === `{_${name}}`) : [];
    for (const { name } of outputs) {
      results.set(type, { ...results.get(type), [name]: lists.has(name) ? [true] : indexes.has(name) ? 0 : true });
    }
  }
  return Object.fromEntries(results);
}
