import { type Failure, Fault, failureAt, formatFailure } from '../failure.js';
import type { Activity, TreeNode } from '../node.js';
import { isStorable } from '../snapshot/stored-value.js';
import type { Status } from '../status.js';
import type { SideJob } from './runtime.js';
import { Stopper } from './stopper.js';

const MAX_FAILURES_KEPT = 20;

/** What was thrown can be anything, and the message stands for it. */
function storable(failure: Failure | undefined): Failure | undefined {
  return (
    failure && { ...failure, error: undefined, details: isStorable(failure.details) ? failure.details : undefined }
  );
}

/** One run of a cleanup, such as the second child of a `Finally`. It goes on to its end, whatever becomes of the tree around it. */
export class Cleanup implements Activity, SideJob {
  status: Status = 'RUNNING';
  failure: Failure | undefined;
  private readonly root: TreeNode;
  private deadline: number | undefined;
  /** Whether it may be waiting for what a paused branch holds. Its time then starts anew. */
  private heldByPause = false;
  private lastTick = -1;
  /** Set once the `Finally` was halted, and so no longer waits for this itself. */
  private stopper: Stopper | undefined;

  constructor(
    private readonly node: TreeNode,
    private readonly limitMs: number,
    /** How the work before it has ended, unless that was halted. */
    readonly after: { readonly status?: Status; readonly failure?: Failure },
  ) {
    this.root = node.children[node.children.length - 1];
    node.runtime.sideJobs.add(this);
  }

  get isDetached(): boolean {
    return this.stopper !== undefined;
  }

  save(): SavedCleanup {
    const { limitMs, after, status, failure, deadline, stopper } = this;
    const result = { status: after.status, failure: storable(after.failure) };
    return { limitMs, after: result, status, failure: storable(failure), deadline, holderUid: stopper?.holder.uid };
  }

  static restore(node: TreeNode, { limitMs, after = {}, status, failure, deadline, holderUid }: SavedCleanup): Cleanup {
    const cleanup = new Cleanup(node, limitMs, after);
    Object.assign(cleanup, { status, failure, deadline });
    if (status !== 'RUNNING') node.runtime.sideJobs.delete(cleanup);
    if (holderUid === undefined) return cleanup;
    cleanup.stopper = new Stopper(node);
    for (let above = node.parent; above && cleanup.stopper.holder.uid !== holderUid; above = above.parent) {
      cleanup.stopper.moveTo(above);
    }
    return cleanup;
  }

  /** From now on the rest of the tree sees it as something that is stopping. */
  detach(): void {
    if (this.status === 'RUNNING') {
      this.stopper ??= new Stopper(this.node);
    } else {
      this.node.activity = undefined;
      this.reportFailure();
    }
    this.node.wake();
  }

  /** If it has failed, tells the log and the mission's result. For when its `Finally` will not pass that failure on. */
  reportFailure(failure = this.failure): void {
    const { node } = this;
    if (!failure) return;
    node.runtime.cleanupFailures = [...node.runtime.cleanupFailures, failure].slice(-MAX_FAILURES_KEPT);
    node.log('error', `Its cleanup failed: ${formatFailure(failure)}`);
  }

  step(): void {
    const { runtime } = this.node;
    if (this.status !== 'RUNNING' || this.lastTick === runtime.ticks) return;
    this.lastTick = runtime.ticks;
    try {
      if (runtime.frozen) this.finish('SKIPPED');
      else if (this.deadline !== undefined || !this.workIsStopping()) this.tickInTime();
    } catch (error) {
      const { failure } = Fault.of(this.node, error);
      // The mission keeps its first failure.
      if (runtime.ending?.status === 'FAILED') this.reportFailure(failure);
      else runtime.fail(failure);
      this.finish('SKIPPED');
    }
  }

  private workIsStopping(): boolean {
    const { root, node: parent } = this;
    const stoppers = (this.stopper?.holder ?? parent).stoppers ?? [];
    return [...stoppers].some(({ node }) => node.isBelow(parent) && node !== root && !node.isBelow(root));
  }

  private tickInTime(): void {
    const { root, limitMs } = this;
    const { paused, launcher } = root.runtime;
    if (this.deadline === undefined || this.heldByPause) this.deadline = limitMs > 0 ? root.now + limitMs : Infinity;
    if (root.now >= this.deadline) {
      throw new Fault(failureAt(this.node, 'cleanup-timeout', `Its cleanup did not end within ${limitMs} ms.`));
    }
    const status = root.tick();
    this.heldByPause = paused && launcher.hasPendingIn(root);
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
    this.reportFailure();
    node.activity = undefined;
    // A cleanup that was cut short may leave actions stopping. The enclosing locks are kept for those.
    stopper.giveUp();
    const others = [...(node.stoppers ?? [])].filter((other) => other !== stopper);
    Stopper.afterAll(others, () => stopper.stopped());
  }
}

export interface SavedCleanup {
  readonly limitMs: number;
  readonly after?: Cleanup['after'];
  readonly status: Status;
  readonly failure?: Failure;
  readonly deadline?: number;
  /** The node that waits for it, if its `Finally` was halted. */
  readonly holderUid?: number;
}
