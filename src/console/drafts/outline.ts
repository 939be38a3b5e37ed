import type { Executor } from '../../mission/executor.js';
import type { RunNode } from '../../store/records.js';
import { calledTree, type NodeDefinition, type TreeDefinition } from '../../tree/definition.js';

const MOST_DRAWN_NODES = 5000;

/** The tree as a mission would build it, with its subtrees in place. */
export function outlineOf(definition: TreeDefinition, executor: Executor, tree = definition.mainTree): RunNode[] {
  const roots = new Map(
    [...executor.trees, definition].flatMap(({ trees }) => trees.map(({ id, root }) => [id, root])),
  );
  const kinds = new Map(executor.nodes.map(({ type, kind }) => [type, kind]));
  const nodes: RunNode[] = [];
  const visit = (node: NodeDefinition, parent: number | undefined, callers: readonly string[]): void => {
    if (nodes.length >= MOST_DRAWN_NODES) return;
    const { type, position } = node;
    const called = calledTree(node);
    const name = node.name || (called ?? type);
    const kind = called ? 'subtree' : (kinds.get(type) ?? (node.children.length > 0 ? 'control' : 'action'));
    const attributes = Object.fromEntries(node.attributes.map((each) => [each.name, each.value]));
    const uid = nodes.length + 1;
    nodes.push({ uid, parent, type, kind, name, path: name, attributes, position });
    const inner = called && !callers.includes(called) && callers.length < 20 ? roots.get(called) : undefined;
    if (called && inner) visit(inner, uid, [...callers, called]);
    for (const child of node.children) visit(child, uid, callers);
  };
  const root = roots.get(tree ?? definition.trees[0]?.id);
  if (root) visit(root, undefined, [tree ?? '']);
  return nodes;
}
