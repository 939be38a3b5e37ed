import type { NodeInfo } from '../../tree/context.js';
import type { TreeNode } from '../../tree/node.js';
import type { NodeStatus } from '../../tree/status.js';

interface Ticked {
  readonly node: NodeInfo;
  readonly previous: NodeStatus;
}

/** Whether this is the node's first tick since its parent reset it. */
export function isFresh({ previous }: Ticked): boolean {
  return previous === 'IDLE' || previous === 'SKIPPED';
}

/**
 * Whether a condition that compares with an earlier tick starts anew. A reactive control resets its guards at every
 * tick, which in Nav2 keeps them from ever firing. Here that reset does not count for as long as the control runs.
 */
export function beginsWatch(context: Ticked): boolean {
  if (!isFresh(context)) return false;
  let above = (context.node as TreeNode).parent;
  while (above && above.previous !== 'RUNNING') above = above.parent;
  return !above?.nodeType.reactive;
}
