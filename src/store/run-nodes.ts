import { soon } from '../tree/later.js';
import type { TreeNode } from '../tree/node.js';
import type { Work } from '../tree/slices.js';
import { walk } from '../tree/walk.js';
import type { Database } from './database.js';
import { type Document, documentOf, readDocument } from './documents.js';
import type { RunNode } from './records.js';

function recordOf({ uid, parent, type, kind, name, path, attributes, position }: TreeNode): RunNode {
  return { uid, parent: parent?.uid, type, kind, name, path, attributes, position };
}

const NODES_A_SLICE = 500;

function* builtWith(root: TreeNode): Work<RunNode[]> {
  const nodes: RunNode[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    for (const child of node.children.toReversed()) if (!child.attachment) waiting.push(child);
    if (nodes.push(recordOf(node)) % NODES_A_SLICE === 0) yield;
  }
  return nodes;
}

const asBuilt = new WeakMap<object, Document>();

/** The nodes that a mission has before it attaches any. All runs of one tree share this. */
export function firstNodes(root: TreeNode): Document {
  const document = asBuilt.get(root.blueprint) ?? documentOf(soon(builtWith(root)));
  asBuilt.set(root.blueprint, document);
  return document;
}

/** The nodes of the tree that a node has attached last, if they were built after the node `lastKnownUid`. */
export function newlyAttached({ children }: TreeNode, lastKnownUid: number): RunNode[] {
  const nodes: RunNode[] = [];
  const root = children.at(-1);
  if (root && root.uid > lastKnownUid) walk(root, (node) => nodes.push(recordOf(node)));
  return nodes;
}

export function readNodes(database: Database, seq: number): RunNode[] {
  const first = readDocument<RunNode[]>(database, database.value('SELECT nodes FROM runs WHERE seq = ?', seq)) ?? [];
  const attached = database.all<{ nodes: string }>('SELECT nodes FROM attached_nodes WHERE run = ? ORDER BY step', seq);
  return [...first, ...attached.flatMap(({ nodes }) => database.parse<RunNode[]>(nodes))];
}
