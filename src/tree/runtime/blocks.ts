import type { NodeInfo } from '../context.js';
import { leaf } from '../define/leaf.js';

/** A resource that an action may still be moving. Every claim on it fails until the block ends. */
export interface Block {
  readonly resource: string;
  readonly missionId: string;
  /** The path of the action. */
  readonly path: string;
  readonly reason: string;
}

/** Stands for a node of a mission that this process does not run. */
export function absentNode(missionId: string, path: string): NodeInfo {
  const position = { file: `mission ${missionId}`, line: 1, column: 1 };
  const blackboard = { get: () => undefined, set() {}, toObject: () => ({}) };
  const nodeType = leaf('Unknown', { tick: () => 'FAILURE' });
  return {
    ...{
      uid: 0,
      type: nodeType.type,
      nodeType,
      isInCleanup: false,
      kind: 'action',
      name: path,
      path,
      position,
      attributes: {},
      status: 'IDLE',
    },
    ...{ failure: undefined, failedAt: undefined, parent: undefined, children: [], blackboard },
  };
}

/** The blocks of one executor, each with its action. Several actions may block one resource. */
export class Blocks {
  private readonly actions = new Map<Block, NodeInfo>();

  constructor(private readonly changed: () => void) {}

  get all(): Block[] {
    return [...this.actions.keys()];
  }

  on(resource: string): Block | undefined {
    return this.actions.size === 0 ? undefined : this.all.find((block) => block.resource === resource);
  }

  actionOf(block: Block): NodeInfo {
    return this.actions.get(block) as NodeInfo;
  }

  /** Adds some and takes others away, as one change. */
  change(added: readonly Block[], removed: readonly Block[], action?: NodeInfo): void {
    const gone = removed.filter((block) => this.actions.delete(block));
    for (const block of added) this.actions.set(block, action ?? absentNode(block.missionId, block.path));
    if (added.length + gone.length > 0) this.changed();
  }
}
