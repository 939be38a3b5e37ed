import { type Enums, Scope } from '../blackboard.js';
import type { Clock } from '../clock.js';
import type { Compiler } from '../compile/compiler.js';
import type { NodeInfo } from '../context.js';
import { type Failure, Fault, Unwind } from '../failure.js';
import { finished } from '../later.js';
import type { TreeNode } from '../node.js';
import type { EngineNodeType, NodeType } from '../node-type.js';
import type { Work } from '../slices.js';
import type { ChangeSet } from '../snapshot/change-set.js';
import type { NodeStatus, Status } from '../status.js';
import { walk } from '../walk.js';
import type { Attempt } from './attempt.js';
import type { Block } from './blocks.js';
import { Builder } from './builder.js';
import { Checkpoints } from './checkpoints.js';
import type { ClaimTable } from './claims.js';
import type { Grace } from './grace.js';
import { Launcher } from './launcher.js';
import { MissionTime } from './mission-time.js';
import type { Ending, Observer } from './observer.js';
import { Pacer } from './pacer.js';
import { hasStoppingPredecessor } from './stopper.js';
import { guardsRunningBranch } from './waiting.js';

export interface RuntimeSettings {
  readonly id: string;
  readonly name?: string;
  readonly compiler: Compiler;
  readonly tree?: string;
  readonly blackboard?: Readonly<Record<string, unknown>>;
  readonly clock: Clock;
  readonly claims: ClaimTable;
  readonly enums: Enums;
  readonly beatMs: number;
  readonly graceMs: number;
  readonly repeat?: boolean;
  readonly urgent?: boolean;
  /** A subclass to make the nodes of, for a search that watches what their code does. */
  readonly Node?: typeof TreeNode;
  readonly substitute?: (node: NodeInfo, type: NodeType) => NodeType | undefined;
}

/** Something that gets a turn after the root at every tick: a cleanup, or an action that follows an input. */
export interface SideJob {
  step(): void;
}

/**
 * Where a run stands. A request that comes while the tree is being ticked or halted is only noted, as `pausing` or
 * `ending`, and carried out afterwards.
 *
 *     running <-> (pausing) <-> paused
 *     any of them -> [suspending] -> (ending) -> stopping -> ended
 */
export type Phase = 'running' | 'pausing' | 'paused' | 'suspending' | 'ending' | 'stopping' | 'ended';

/** One run of one tree: it ticks the root, begins what the tick started, and ends when everything has stopped. */
export class Runtime {
  readonly clock: Clock;
  readonly time: MissionTime;
  readonly pacer: Pacer;
  readonly launcher: Launcher;
  readonly builder: Builder;
  readonly blackboard: Scope;
  /** `build` makes it. */
  root!: TreeNode;
  readonly sideJobs = new Set<SideJob>();
  /** The bodies of async actions that are journaled as begun and are not known to have stopped. */
  readonly inFlight = new Set<Attempt>();
  /** Those of the actions that were told to stop, and still have time to. */
  readonly graces = new Set<Grace>();
  readonly checkpoints: Checkpoints | undefined;
  /** What has changed since the journal last asked. Undefined until it first does. */
  changes: ChangeSet | undefined = undefined;
  /** Whether anyone listens to transitions. Without a listener they cost nothing. */
  observed = false;
  /** How many stoppers the mission waits for. */
  stopping = 0;
  /** How many halts are under way on the call stack. */
  halting = 0;
  private holdsActions = false;
  ticks = 0;
  phase: Phase = 'running';
  /** Set when nothing at all may begin any more, not even a cleanup. */
  frozen = false;
  ending: Ending | undefined = undefined;
  /** The latest failures of cleanups that no node's FAILURE stands for. */
  cleanupFailures: readonly Failure[] = [];
  /** Whether the tree is being ticked or halted on the call stack. */
  private working = false;
  private onSuspended: (() => void) | undefined;
  private readonly onPaused: (() => void)[] = [];
  private restartAt = 0;

  constructor(
    readonly settings: RuntimeSettings,
    readonly observer: Observer,
  ) {
    this.clock = settings.clock;
    this.time = new MissionTime(settings.clock);
    this.pacer = new Pacer(settings.clock, settings.beatMs, () => this.step());
    this.launcher = new Launcher(settings.claims);
    this.checkpoints = observer.recorder && new Checkpoints(this, observer.recorder);
    this.blackboard = new Scope(({ key, value }) => {
      observer.wrote?.(key, value);
      if (!this.working) this.pacer.wake();
    });
    for (const [key, value] of Object.entries(settings.blackboard ?? {}))
      this.blackboard.define(key.replace(/^@/, ''), value);
    this.builder = new Builder(this);
  }

  /** Makes its nodes, which comes before all else. Throws an InputError if the tree has a mistake. */
  *build(): Work<void> {
    const { compiler, tree } = this.settings;
    yield* finished(compiler.begin(tree));
    this.root = yield* this.builder.build(compiler.blueprint(tree), undefined, this.blackboard);
  }

  get paused(): boolean {
    return this.phase === 'paused' || this.phase === 'pausing';
  }

  get ended(): boolean {
    return this.phase === 'ended';
  }

  /** Ticks the root exactly once. A root that ends is made IDLE. */
  tickRoot(): Status {
    this.pacer.forgetWishes();
    const status = this.root.tick();
    if (status === 'SUCCESS' || status === 'FAILURE') this.root.halt();
    return status;
  }

  /** Halts the tree and ends the mission when all has stopped. The first failure outranks any other ending. */
  end(ending: Ending): void {
    if (this.ended || (this.ending && (this.ending.status === 'FAILED' || ending.status !== 'FAILED'))) return;
    this.ending = ending;
    if (this.phase === 'running' || this.paused) this.leavePauseFor('ending');
    this.carryOutRequests();
    this.wakeToChange();
  }

  /**
   * Stops every action and leaves the tree as it stands. When they have stopped it calls back, for the last snapshot,
   * and then ends without any cleanup. It must not be called within a tick.
   */
  suspend(stopped: () => void): void {
    this.ending = { status: 'CANCELED', reason: 'suspended' };
    this.onSuspended = stopped;
    this.leavePauseFor('suspending');
    this.time.pause();
    this.working = true;
    walk(this.root, (node) => node.activity?.suspend?.());
    this.working = false;
    this.wakeToChange();
  }

  fail(failure: Failure): void {
    this.end({ status: 'FAILED', failure });
  }

  /**
   * Ends the mission because we cannot know that an action has stopped. This outranks even an earlier failure. Gives
   * the blocks on what it was moving, which take the place of its `earlier` ones.
   */
  loseTrackOf(action: TreeNode, failure: Failure, earlier?: readonly Block[]): Block[] {
    const blocks = this.settings.claims.block(action, failure.message, earlier);
    if (!this.frozen) this.ending = undefined;
    this.frozen = true;
    this.fail(failure);
    this.observer.unknownOutcome(failure);
    return blocks;
  }

  /** Resolves when the actions that a pause stops have stopped, or when the pause is over. */
  pause(): Promise<void> {
    if (this.ending) return Promise.resolve();
    const stopped = new Promise<void>((resolve) => this.onPaused.push(resolve));
    if (this.phase === 'running') this.phase = 'pausing';
    this.time.pause();
    this.settings.claims.wakeWaiters();
    this.carryOutRequests();
    this.wakeToChange();
    return stopped;
  }

  resume(): void {
    if (!this.paused) return;
    this.leavePauseFor('running');
    this.wakeToChange();
  }

  /** Whether work of this node may begin between ticks. */
  lets(node: TreeNode): boolean {
    if (this.frozen || this.phase === 'suspending') return false;
    return this.phase === 'running' || node.cleanupRoot !== undefined;
  }

  /** Lets a halt tick a branch for the results that wait there. No action that touches the world begins meanwhile. */
  withActionsHeld(tick: () => void): void {
    const wasHolding = this.holdsActions;
    this.holdsActions = true;
    try {
      tick();
    } finally {
      this.holdsActions = wasHolding;
    }
  }

  /**
   * Whether an action that would begin within this tick has to wait. What a halt itself ticks cannot wait. One that
   * `wasLetIn` earlier does not wait for what was halted since.
   */
  holdsBack(node: TreeNode, wasLetIn: boolean): boolean {
    if (this.stopping === 0 && this.halting === 0 && this.phase === 'running') return false;
    if (this.holdsActions && !node.nodeType.pure) return true;
    if (this.frozen || this.halting > 0) return this.frozen;
    if (this.paused && !node.cleanupRoot && !guardsRunningBranch(node)) return true;
    if (this.ending !== undefined && !node.cleanupRoot) return true;
    return !wasLetIn && hasStoppingPredecessor(node, true);
  }

  /** Lets the journal record the mission as it stands. Gives a promise, which never rejects, while that is under way. */
  checkpoint(action?: TreeNode): Promise<void> | undefined {
    return action?.nodeType.pure || this.ended ? undefined : this.checkpoints?.enter(action ?? this.root);
  }

  /** The same, for a caller who may be in the middle of a tick or a halt, where a snapshot would not be sound. */
  checkpointSoon(): void {
    if (this.working) queueMicrotask(() => this.checkpoint());
    else this.checkpoint();
  }

  /** Runs a node's code where no tick would catch its throw. */
  guarded(node: TreeNode, code: ((node: TreeNode) => void) | undefined): void {
    try {
      code?.(node);
    } catch (error) {
      if (!(error instanceof Unwind)) this.fail(Fault.of(node, error).failure);
    }
  }

  typeFor(node: TreeNode): EngineNodeType {
    const { type } = node.blueprint;
    return (this.settings.substitute?.(node, type) as EngineNodeType | undefined) ?? type;
  }

  observe(isHeard: boolean): void {
    const observed = isHeard || this.changes !== undefined;
    if (observed !== this.observed) {
      walk(this.root, (node) => {
        node.shown = node.status;
        node.observed = observed;
      });
    }
    this.observed = observed;
  }

  show(node: TreeNode, status: NodeStatus): void {
    this.changes?.touch(node);
    if (node.shown === status) return;
    node.shown = status;
    this.observer.transition(node, status);
  }

  private step(): void {
    this.working = true;
    this.ticks++;
    this.pacer.forgetWishes();
    if (this.phase === 'suspending') this.endSuspension();
    else if (this.phase === 'running') this.guarded(this.root, this.runRoot);
    else if (this.paused) this.visitBusy(this.root, (node) => node.behavior.whilePaused?.(node));
    if (this.phase !== 'suspending') for (const job of this.sideJobs) job.step();
    this.launcher.beginWhatCan();
    this.working = false;
    this.carryOutRequests();
    if (this.onPaused.length > 0 && this.graces.size === 0) this.reportPaused();
    if (this.stopping === 0 && this.phase === 'stopping') this.finish(this.ending as Ending);
    else this.observer.statusChanged();
  }

  private endSuspension(): void {
    if (this.graces.size > 0) return;
    this.onSuspended?.();
    this.frozen = true;
    this.phase = 'ending';
  }

  private readonly runRoot = (root: TreeNode): void => {
    if (this.settings.repeat && root.now < this.restartAt) {
      root.wakeAt(this.restartAt);
      return;
    }
    const status = this.tickRoot();
    if (status === 'RUNNING') return;
    if (this.settings.repeat) {
      this.restartAt = root.now + this.settings.beatMs;
      root.wakeAt(this.restartAt);
    } else if (!this.ending) {
      const failure = status === 'FAILURE' ? root.failure : undefined;
      if (failure) this.fail(failure);
      else this.end({ status: 'SUCCEEDED', reason: status === 'SKIPPED' ? 'skipped' : undefined });
    }
  };

  private carryOutRequests(): void {
    if (this.working) return;
    this.working = true;
    if (this.phase === 'pausing') {
      this.phase = 'paused';
      this.visitBusy(this.root, (node) => node.activity?.pause?.());
    }
    if (this.phase === 'ending') {
      this.phase = 'stopping';
      this.root.halt();
    }
    this.working = false;
  }

  /** Visits each RUNNING node that a pause concerns. */
  private visitBusy(node: TreeNode, visit: (node: TreeNode) => void): void {
    if (!node.busy || node.cleanupRoot) return;
    this.guarded(node, visit);
    for (const child of node.children) this.visitBusy(child, visit);
  }

  private leavePauseFor(phase: Phase): void {
    this.phase = phase;
    this.time.resume();
    this.reportPaused();
  }

  private wakeToChange(): void {
    this.pacer.wake();
    if (!this.working) this.observer.statusChanged();
  }

  private reportPaused(): void {
    for (const resolve of this.onPaused.splice(0)) resolve();
  }

  private finish(ending: Ending): void {
    const { claims } = this.settings;
    this.phase = 'ended';
    this.pacer.stop();
    this.time.stop();
    // What an action that has not stopped still holds is blocked.
    if (this.frozen) for (const claim of claims.heldBy(this)) claims.release(claim);
    this.observer.end(ending);
  }
}
