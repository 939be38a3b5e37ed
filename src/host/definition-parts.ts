// A definition as short texts, so that the thread which ticks can take up a large one in slices.
import { type NodeDefinition, nodesOf, type TreeDefinition } from '../tree/definition.js';
import type { Work } from '../tree/slices.js';

const NODES_A_PART = 250;

/** A node with the number of its children in their place. */
type FlatNode = Omit<NodeDefinition, 'children'> & { children: number | NodeDefinition[] };

/** The first part is all but the nodes. These follow last first, so that each comes after its children. */
export function splitDefinition(definition: TreeDefinition): string[] {
  const nodes = definition.trees.flatMap(({ root }) => nodesOf(root)).reverse();
  const parts = [JSON.stringify({ ...definition, trees: definition.trees.map((tree) => ({ ...tree, root: null })) })];
  for (let from = 0; from < nodes.length; from += NODES_A_PART) {
    const flat = nodes.slice(from, from + NODES_A_PART).map((node) => ({ ...node, children: node.children.length }));
    parts.push(JSON.stringify(flat));
  }
  return parts;
}

export function* joinDefinition([head, ...parts]: readonly string[]): Work<TreeDefinition> {
  const orphans: NodeDefinition[] = [];
  for (const part of parts) {
    for (const node of JSON.parse(part) as FlatNode[]) {
      node.children = orphans.splice(orphans.length - (node.children as number)).reverse();
      orphans.push(node as NodeDefinition);
    }
    yield;
  }
  const definition: TreeDefinition = JSON.parse(head);
  return { ...definition, trees: definition.trees.map((tree) => ({ ...tree, root: orphans.pop() as NodeDefinition })) };
}
