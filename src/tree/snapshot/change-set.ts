import type { Entry } from '../blackboard.js';
import type { TreeNode } from '../node.js';
import { walk } from '../walk.js';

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
    walk(root, (node) => this.touchWhole(node));
  }

  remove(root: TreeNode): void {
    this.add(root);
    walk(root, (node) => this.detached.add(node).add(node.blackboard));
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
