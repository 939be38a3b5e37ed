import { messageOf } from '../../text/diagnostic.js';
import { failureAt } from '../failure.js';
import type { Activity, TreeNode } from '../node.js';
import type { NodeStatus, Status } from '../status.js';
import type { Claim } from './claims.js';
import { type Abort, Grace } from './grace.js';
import type { SideJob } from './runtime.js';
import { canWait } from './waiting.js';

/** What a snapshot holds of any action that is under way. */
export interface SavedAction {
  /** Whether its body may have done something. */
  readonly begun: boolean;
  /** What its type said then. */
  readonly repeatable?: boolean;
}

export interface SavedTickRun extends SavedAction {
  /** Set while its body is at work. */
  readonly atWork?: { readonly path: string; readonly claimed: readonly string[] };
}

/**
 * A synchronous or polled action from the tick that starts it to its result. It is RUNNING while it waits for what was
 * halted before it, for its claims and for its entry in the journal.
 */
export class TickRun implements Activity, SideJob {
  private phase: 'waiting' | 'recording' | 'recorded' | 'working' | 'stopping' = 'waiting';
  private claim: Claim | undefined;
  /** The tick in which it last asked for its claims. */
  private askedIn = 0;
  /** The entry that it waits for. */
  private entry: Promise<void> | undefined;
  /** The status that its body is to see as `previous`, however long it has waited. */
  private previous: NodeStatus;
  private hasWorked: boolean;

  /** One that is `restored` was let in before, so it waits for no cleanup that began since. */
  constructor(
    private readonly node: TreeNode,
    private readonly stopBody?: (node: TreeNode) => unknown,
    private restored = false,
  ) {
    this.previous = restored ? 'RUNNING' : node.previous;
    this.hasWorked = restored;
  }

  get isWorking(): boolean {
    return this.phase === 'working';
  }

  save(): SavedTickRun {
    const { node, phase, claim } = this;
    const atWork = phase === 'waiting' ? undefined : { path: node.path, claimed: claim?.resources ?? [] };
    return { begun: this.hasWorked || phase !== 'waiting', repeatable: node.nodeType.repeatable, atWork };
  }

  /** Undefined if the body is to run now, and otherwise what the tick returns. */
  admit(): Status | undefined {
    const { node } = this;
    if (this.phase === 'waiting') {
      const status = this.isHeldBack(this.restored) ? node.waitForWake() : this.takeClaims();
      if (status) return status;
      this.record();
    }
    if (this.phase !== 'recorded' || this.isHeldBack(true)) return node.waitForWake();
    this.phase = 'working';
    this.hasWorked = true;
    this.restored = false;
    node.previous = this.previous;
    this.previous = 'RUNNING';
    return undefined;
  }

  /** While it waits for its claims. Its parent may have stopped ticking it, and then it must not keep its turn from others. */
  step(): void {
    if (this.askedIn !== this.node.runtime.ticks) this.letGo();
  }

  halt(): void {
    this.stop('halted');
    this.node.activity = undefined;
  }

  pause(): void {
    if (!this.isWorking || this.node.nodeType.repeatable) this.stop('paused');
  }

  suspend(): void {
    this.stop('suspended');
  }

  /** Stops its body, if that is at work, and keeps its claims until it has stopped. */
  stop(why: Abort): void {
    const { node } = this;
    try {
      const stopping = this.isWorking ? this.stopBody?.(node) : undefined;
      if (stopping instanceof Promise) this.awaitStop(stopping, new Grace(node, why, this.claim?.resources ?? []));
    } catch (error) {
      this.loseTrack(error);
    }
    this.letGo();
  }

  letGo(): void {
    if (this.phase === 'stopping') return;
    const { claim } = this;
    this.phase = 'waiting';
    this.claim = undefined;
    this.entry = undefined;
    if (!claim) return;
    this.node.runtime.sideJobs.delete(this);
    this.node.runtime.settings.claims.release(claim);
  }

  private awaitStop(stopping: Promise<unknown>, grace: Grace): void {
    this.phase = 'stopping';
    void stopping
      .catch((error) => this.loseTrack(error, grace))
      .then(() => {
        this.phase = 'waiting';
        this.letGo();
        grace.end();
        this.node.runtime.checkpoint(this.node);
      });
  }

  private loseTrack(error: unknown, grace?: Grace): void {
    const { node } = this;
    const failure = failureAt(node, 'unknown-outcome', `Its halt threw: ${messageOf(error)}`);
    node.runtime.loseTrackOf(node, { ...failure, error }, grace?.blocks);
  }

  private isHeldBack(wasLetIn: boolean): boolean {
    const isHeldBack = this.node.runtime.holdsBack(this.node, wasLetIn);
    if (isHeldBack) this.letGo();
    return isHeldBack;
  }

  private takeClaims(): Status | undefined {
    const { node } = this;
    const { claims, waitsForClaims: waits } = node.nodeType;
    if (!this.claim) node.readInputs();
    if (!claims) return undefined;
    this.claim ??= { node, resources: claims(node.inputs), waits };
    const { settings, sideJobs, ticks } = node.runtime;
    const answer = settings.claims.request(this.claim);
    if (answer === 'waiting') {
      this.askedIn = ticks;
      sideJobs.add(this);
      return node.waitForWake();
    }
    sideJobs.delete(this);
    if (answer === 'granted') return undefined;
    node.activity = undefined;
    return node.fail(answer.code, answer.message);
  }

  private record(): void {
    const { node } = this;
    const { runtime } = node;
    this.phase = 'recorded';
    const entry = runtime.checkpoint(node);
    if (!entry) return;
    if (!canWait(node)) {
      runtime.checkpoints?.flush(node);
      return;
    }
    this.phase = 'recording';
    this.entry = entry;
    void entry.then(() => {
      if (this.entry === entry) this.phase = 'recorded';
      // The entry says that it has begun, and it has not.
      else runtime.checkpointSoon();
      node.wake();
    });
  }
}
