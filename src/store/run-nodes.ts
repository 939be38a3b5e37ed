import type { NodeInfo } from '../tree/context.js';
import type { TreeNode } from '../tree/node.js';
import { walk } from '../tree/walk.js';
import { type Document, documentOf } from './documents.js';
import type { RunNode } from './records.js';

/** A mission that plans again for months attaches trees without end. Past this many nodes, the earlier ones are forgotten. */
const MOST_NODES = 20_000;

function nodesOf(root: NodeInfo): RunNode[] {
  const nodes: RunNode[] = [];
  walk(root, ({ uid, parent, type, kind, name, path, attributes, position }) => {
    nodes.push({ uid, parent: parent?.uid, type, kind, name, path, attributes, position });
  });
  return nodes;
}

const asBuilt = new WeakMap<object, Document>();

/** The nodes of a mission that has attached nothing. All runs of one tree share this. */
export function firstNodes(root: TreeNode): Document {
  const document = asBuilt.get(root.blueprint) ?? documentOf(nodesOf(root));
  asBuilt.set(root.blueprint, document);
  return document;
}

/** The nodes that a mission had before, and those that it has now. */
export function withCurrentNodes(earlier: Document, root: NodeInfo): Document {
  const before: RunNode[] = JSON.parse(earlier.json);
  const all = [...(before.length < MOST_NODES ? before : []), ...nodesOf(root)];
  return documentOf([...new Map(all.map((node) => [node.uid, node])).values()]);
}
