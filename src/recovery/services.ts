import type { Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import type { NodeInfo } from '../tree/context.js';
import type { Inbox } from './asking/inbox.js';
import type { Beliefs } from './monitor/beliefs.js';
import type { Faults } from './monitor/faults.js';
import type { ExecutionTrace } from './monitor/trace.js';

/** What the nodes of one recovery plugin share. */
export interface Services {
  readonly inbox: Inbox;
  readonly beliefs: Beliefs;
  readonly trace: ExecutionTrace;
  readonly faults: Faults;
  executor(): Executor;
  missionOf(node: NodeInfo): Mission;
}

/** A node and the nodes above it, the root first. */
export function lineageOf(node: NodeInfo): NodeInfo[] {
  const nodes: NodeInfo[] = [];
  for (let each: NodeInfo | undefined = node; each; each = each.parent) nodes.push(each);
  return nodes.reverse();
}

export function labelOf({ type, name, path }: NodeInfo): Pick<NodeInfo, 'type' | 'name' | 'path'> {
  return { type, name, path };
}
