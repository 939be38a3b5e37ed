import type { TreeNode } from '../node.js';

interface Countdown {
  left: number;
  readonly callback: () => void;
}

function countDown(countdown: Countdown): void {
  if (--countdown.left === 0) countdown.callback();
}

/**
 * Something that was halted and has not stopped yet: an async action, or a cleanup. It is held by the node that did
 * the halting. That node does not end, and no action below it begins, until it has stopped.
 */
export class Stopper {
  holder: TreeNode;
  private awaited = true;
  private readonly countdowns: Countdown[] = [];

  constructor(readonly node: TreeNode) {
    this.holder = node;
    this.moveTo(node);
    node.runtime.stopping++;
  }

  moveTo(holder: TreeNode): void {
    this.leaveHolder();
    this.holder = holder;
    holder.stoppers ??= new Set();
    holder.stoppers.add(this);
  }

  private leaveHolder(): void {
    const { holder } = this;
    holder.stoppers?.delete(this);
    if (holder.stoppers?.size === 0) holder.stoppers = undefined;
  }

  /** Lets the mission end without it. What it keeps claimed stays claimed. */
  giveUp(): void {
    if (!this.awaited) return;
    this.awaited = false;
    this.node.runtime.stopping--;
    this.node.wake();
  }

  stopped(): void {
    this.leaveHolder();
    this.giveUp();
    for (const countdown of this.countdowns) countDown(countdown);
  }

  /** Calls back when all these have stopped: at once if there are none. */
  static afterAll(stoppers: Iterable<Stopper> | undefined, callback: () => void): void {
    const countdown = { left: 1, callback };
    for (const stopper of stoppers ?? []) {
      countdown.left++;
      stopper.countdowns.push(countdown);
    }
    countDown(countdown);
  }
}

/** A halted node hands what is still stopping below it to its parent. */
export function passStoppersUp(node: TreeNode): void {
  const { parent, stoppers } = node;
  if (parent && stoppers) for (const stopper of stoppers) stopper.moveTo(parent);
}

/**
 * Whether something that was halted before this node is still stopping. A cleanup does not look beyond itself.
 *
 * With `sparingGuards`, a node that is looked at again beside a running sibling need not wait. If it did, it would be
 * RUNNING, and its reactive parent would halt that sibling.
 */
export function hasStoppingPredecessor(start: TreeNode, sparingGuards: boolean): boolean {
  let branch: TreeNode | undefined;
  for (let node: TreeNode | undefined = start; node; branch = node, node = node.parent) {
    if (node.stoppers && !(sparingGuards && !branch?.busy && node.children.some((child) => child.busy))) return true;
    if (node === start.cleanupRoot) break;
  }
  return false;
}
