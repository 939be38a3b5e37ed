import type { Entry } from '../blackboard.js';
import type { TreeNode } from '../node.js';
import { walk } from '../walk.js';

/** Whether a snapshot needs nothing of a node: neither its own fields, nor keys or trees that are stored under it. */
export function isAsBuilt({ uid, status, outcome, activity, state, blackboard, children }: TreeNode): boolean {
  if (status !== 'IDLE' || outcome || activity || state !== undefined) return false;
  return blackboard.uid !== uid && children.at(-1)?.attachment === undefined;
}

/** The nodes and keys that may have changed. They report here themselves, so nobody has to look for them. */
export class ChangeSet {
  readonly nodes = new Set<TreeNode>();
  readonly keys = new Set<Entry>();
  /** The roots of the trees that were attached, or detached. */
  readonly trees = new Set<TreeNode>();
  private readonly detached = new WeakSet<object>();

  touch(node: TreeNode): void {
    this.nodes.add(node);
  }

  /** A tree has come into the mission, with all its nodes and keys. */
  add(root: TreeNode): void {
    if (root.parent) this.touch(root.parent);
    walk(root, (node) => {
      if (!isAsBuilt(node)) this.touchWhole(node);
    });
  }

  remove(root: TreeNode): void {
    if (root.parent) this.touch(root.parent);
    walk(root, (node) => {
      this.touchWhole(node);
      this.detached.add(node).add(node.blackboard);
    });
  }

  /** Whether a node, or a blackboard, is no longer part of the mission. */
  isGone(nodeOrScope: object): boolean {
    return this.detached.has(nodeOrScope);
  }

  private touchWhole(node: TreeNode): void {
    const { blackboard, attachment, uid } = node;
    this.touch(node);
    if (attachment) this.trees.add(node);
    if (blackboard.uid !== uid) return;
    blackboard.watcher = this.keys;
    for (const entry of blackboard.own.values()) {
      entry.watcher = this.keys;
      this.keys.add(entry);
    }
  }
}
