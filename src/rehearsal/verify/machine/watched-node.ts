import type { NodeInfo } from '../../../tree/context.js';
import type { Failure } from '../../../tree/failure.js';
import { TreeNode } from '../../../tree/node.js';
import type { Status } from '../../../tree/status.js';
import type { Machine } from './machine.js';
import type { SearchedNode } from './searched-node.js';

const TIME_ADVICE = 'Have it keep the moments that it waits for in its state, and name them in `deadlines`.';

/** A node of the engine that tells a search what its code does, so that nothing which decides goes unnoticed. */
export class WatchedNode extends TreeNode {
  private searched!: SearchedNode;
  private machine!: Machine;

  /** Called once the tree is built, before the first tick. */
  watch(searched: SearchedNode, machine: Machine): void {
    this.searched = searched;
    this.machine = machine;
  }

  override tick(): Status {
    const { searched, machine } = this;
    let status: Status | undefined;
    machine.stack.enter(searched);
    try {
      status = super.tick();
      return status;
    } finally {
      machine.stack.leave(status);
      if (searched.whyUnknown !== undefined) this.note(searched.whyUnknown);
    }
  }

  override readInputs(): void {
    if (this.binding === undefined) return;
    if (this.searched.runsCodeNow) super.readInputs();
    else this.machine.keys.readInputs(this);
  }

  override get now(): number {
    const { searched, machine } = this;
    // The engine reads it too, of the top node of a cleanup and outside that one's tick.
    const mayBeItsCode = searched.isCustom && (machine.stack.top === searched || this.runtime.halting > 0);
    if (mayBeItsCode && !this.nodeType.deadlines) this.note(`reads the time. ${TIME_ADVICE}`);
    return super.now;
  }

  override get clock(): TreeNode['clock'] {
    if (this.searched.isCustom) this.note(`uses the clock. ${TIME_ADVICE}`);
    return super.clock;
  }

  override wakeAt(time: number): 'RUNNING' {
    if (this.nodeType.deadlines) this.searched.wokenIn = this.runtime.ticks;
    return super.wakeAt(time);
  }

  override waitForWake(): 'RUNNING' {
    // The engine has a node wait too: for its claims, for its cleanup, and for what it has halted.
    if (this.searched.isCustom && !this.stoppers && !this.activity)
      this.note('waits for a call from outside the mission.');
    return super.waitForWake();
  }

  override get failure(): Failure | undefined {
    this.machine.notePastRead();
    return super.failure;
  }

  override resumeAt(descendant: NodeInfo, index?: number): void {
    this.machine.notePastRead();
    super.resumeAt(descendant, index);
  }

  override attach(): TreeNode {
    this.note('builds a tree while the mission runs, and that tree is not searched.');
    throw new Error('A search does not attach trees.');
  }

  private note(gap: string): void {
    if (this.searched.runsCodeNow) this.machine.gaps.add(this, gap);
  }
}
