/** What it would mean to the tree if an action that is done within the tick were RUNNING for a while instead. */
import type { TreeNode } from '../node.js';

function someBranch(node: TreeNode, test: (parent: TreeNode, branch: TreeNode) => boolean): boolean {
  for (let branch = node; branch.parent; branch = branch.parent) if (test(branch.parent, branch)) return true;
  return false;
}

function haltsSibling({ nodeType, children }: TreeNode, branch: TreeNode): boolean {
  return nodeType.reactive && children.some((child) => child !== branch && child.busy);
}

/** Whether it only asks, and gives the same answer when it is asked again. */
function isPlainQuestion({ kind, state, guards, children }: TreeNode): boolean {
  if (guards !== undefined) return false;
  return children.length > 0 ? children.every(isPlainQuestion) : kind === 'condition' && state === undefined;
}

function repeatsSibling({ nodeType, children }: TreeNode, branch: TreeNode): boolean {
  if (!nodeType.reactive || branch.busy) return false;
  return children.some((child) => child !== branch && child.status !== 'IDLE' && !isPlainQuestion(child));
}

function startsSibling({ nodeType, children }: TreeNode, branch: TreeNode): boolean {
  return nodeType.parallel && !branch.busy && branch !== children.at(-1);
}

/** Whether a reactive control would halt a running branch, and so lose its place, if this node had to wait. */
export function guardsRunningBranch(node: TreeNode): boolean {
  return someBranch(node, haltsSibling);
}

/** Whether the node can wait without another being halted, run once more, or started before its turn. */
export function canWait(node: TreeNode): boolean {
  return (
    node.runtime.halting === 0 && ![haltsSibling, repeatsSibling, startsSibling].some((test) => someBranch(node, test))
  );
}
