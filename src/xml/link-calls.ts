import { type Diagnostic, warningAt } from '../text/diagnostic.js';
import {
  attributeOf,
  type BehaviorTreeDefinition,
  calledTree,
  type ModelDefinition,
  type NodeDefinition,
  nodesOf,
} from '../tree/definition.js';
import { mapNodes } from './versions/edit-node.js';
import { upgradeSubtree } from './versions/upgrade-subtree.js';

/**
 * Turns `<Dock/>` into `<SubTree ID="Dock"/>` where `Dock` is a tree, as versions 2 and 3 did. A name that could as
 * well be a node's is left alone: that of the main tree, of a model, of a tree that is called properly somewhere, or of
 * a tree that wraps a node of its own name.
 */
export function linkBareCalls(
  trees: readonly BehaviorTreeDefinition[],
  { mainTree, models }: { mainTree?: string; models: readonly ModelDefinition[] },
  diagnostics: Diagnostic[],
): readonly BehaviorTreeDefinition[] {
  const callable = new Set(trees.length > 1 ? trees.map(({ id }) => id) : []);
  callable.delete(mainTree ?? '');
  for (const { type, kind } of models) if (kind !== 'subtree') callable.delete(type);
  for (const { id, root } of callable.size > 0 ? trees : []) {
    for (const node of nodesOf(root)) callable.delete(node.type === id ? id : (calledTree(node) ?? ''));
  }
  if (callable.size === 0) return trees;

  return trees.map((tree) => {
    const { format = 4 } = tree;
    const root = mapNodes(tree.root, (node) => {
      const { type, position } = node;
      if (!callable.has(type) || node.children.length > 0) return node;
      const message = `"${type}" is a tree, and is called as one. Write <SubTree ID="${type}"/>.`;
      diagnostics.push(warningAt(position, 'old-spelling', message));
      const attributes = [
        { name: 'ID', value: type, position },
        ...node.attributes.filter(({ name }) => name !== 'ID'),
      ];
      const { kind: _, ...rest } = node;
      return upgradeSubtree({ ...rest, type: 'SubTree', attributes }, { format, diagnostics });
    });
    return { ...tree, root };
  });
}

/** Whether a call has `_autoremap` on. */
export function sharesKeys(call: NodeDefinition): boolean {
  return /^(?:true|1|all)$/i.test(attributeOf(call, '_autoremap')?.value.trim() ?? '');
}
