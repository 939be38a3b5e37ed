import { type Failure, Fault, failureAt, formatFailure } from '../failure.js';
import type { Activity, TreeNode } from '../node.js';
import type { Status } from '../status.js';
import type { SideJob } from './runtime.js';
import { Stopper } from './stopper.js';

/** One run of the second child of a `Finally`. It goes on to its end, whatever becomes of the tree around it. */
export class Cleanup implements Activity, SideJob {
  status: Status = 'RUNNING';
  failure: Failure | undefined;
  private readonly root: TreeNode;
  private firstChildStopped = false;
  private deadline: number | undefined;
  private lastTick = -1;
  /** Set once the `Finally` was halted, and so no longer waits for this itself. */
  private stopper: Stopper | undefined;

  constructor(
    private readonly node: TreeNode,
    private readonly limitMs: number,
  ) {
    this.root = node.children[1];
    node.runtime.sideJobs.add(this);
    Stopper.afterAll(node.stoppers, () => {
      this.firstChildStopped = true;
    });
  }

  get isDetached(): boolean {
    return this.stopper !== undefined;
  }

  save(): SavedCleanup {
    return { limitMs: this.limitMs, detached: this.isDetached, status: this.status };
  }

  /** From now on the rest of the tree sees it as something that is stopping. */
  detach(): void {
    if (this.status === 'RUNNING') this.stopper ??= new Stopper(this.node);
    else this.node.activity = undefined;
    this.node.wake();
  }

  step(): void {
    const { runtime } = this.node;
    if (this.status !== 'RUNNING' || this.lastTick === runtime.ticks) return;
    this.lastTick = runtime.ticks;
    try {
      if (runtime.frozen) this.finish('SKIPPED');
      else if (this.firstChildStopped) this.tickInTime();
    } catch (error) {
      runtime.fail(Fault.of(this.node, error).failure);
      this.finish('SKIPPED');
    }
  }

  private tickInTime(): void {
    const { root, limitMs } = this;
    const { paused, launcher } = root.runtime;
    // While it waits for what a paused branch of its own mission holds, its time has not begun.
    if (this.deadline === undefined || (paused && launcher.hasPendingIn(root))) {
      this.deadline = limitMs > 0 ? root.now + limitMs : Infinity;
    }
    if (root.now >= this.deadline) {
      throw new Fault(failureAt(this.node, 'cleanup-timeout', `Its cleanup did not end within ${limitMs} ms.`));
    }
    const status = root.tick();
    if (status === 'RUNNING') root.wakeAt(this.deadline);
    else this.finish(status);
  }

  private finish(status: Status): void {
    const { node, root, stopper } = this;
    this.status = status;
    this.failure = status === 'FAILURE' ? root.failure : undefined;
    root.halt();
    node.runtime.sideJobs.delete(this);
    node.wake();
    if (!stopper) return;
    if (this.failure) node.log('error', `Its cleanup failed: ${formatFailure(this.failure)}`);
    node.activity = undefined;
    // A cleanup that was cut short may leave actions stopping. The enclosing locks are kept for those.
    stopper.giveUp();
    const others = [...(node.stoppers ?? [])].filter((other) => other !== stopper);
    Stopper.afterAll(others, () => stopper.stopped());
  }
}

export interface SavedCleanup {
  readonly limitMs: number;
  readonly detached: boolean;
  readonly status: Status;
}
