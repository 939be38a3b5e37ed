import type { NodeInfo } from '../../tree/context.js';
import type { Standstill } from '../rehearsal.js';
import type { TrackedNode } from './tracked-node.js';

/** How many more times than the node itself its busiest child has been started. A guard's answers do not count. */
function roundsOf({ node, starts }: TrackedNode, trackedOf: (node: NodeInfo) => TrackedNode): number {
  const children = node.children.map(trackedOf);
  const counted = node.nodeType.reactive
    ? children.filter(({ profile, isAsync }) => !profile.isGuard || isAsync)
    : children;
  return counted.reduce((most, child) => Math.max(most, child.starts), 0) / Math.max(starts, 1);
}

/**
 * Where a mission that has not ended stands: at a leaf that hangs or has been running through a long silence, or else
 * in the loop that has made the most rounds.
 */
export function standstillOf(
  nodes: readonly TrackedNode[],
  trackedOf: (node: NodeInfo) => TrackedNode,
  isSilent: boolean,
): Standstill {
  const running = nodes.filter(({ node, isUnderWay }) => node.busy || isUnderWay);
  // A leaf that hangs again and again is halted by something each time, and the loop around it is what goes on.
  const hanging = running.find(({ hangs, timesHung }) => hangs && timesHung === 1);
  const innermost = running.findLast(({ isUnderWay }) => isUnderWay) ?? running.at(-1) ?? nodes[0];
  const loops = running
    .map((tracked) => ({ tracked, rounds: roundsOf(tracked, trackedOf) }))
    .filter(({ rounds }) => rounds > 1);
  if (hanging || loops.length === 0 || (innermost.isUnderWay && isSilent)) {
    return { kind: 'wait', node: (hanging ?? innermost).profile.label };
  }
  return { kind: 'loop', node: loops.reduce((a, b) => (b.rounds >= a.rounds ? b : a)).tracked.profile.label };
}
