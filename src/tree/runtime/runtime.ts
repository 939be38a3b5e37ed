import { messageOf } from '../../text/diagnostic.js';
import { type Enums, Scope } from '../blackboard.js';
import type { Clock } from '../clock.js';
import type { Compiler } from '../compile/compiler.js';
import type { NodeInfo } from '../context.js';
import { type Failure, Fault, failureAt, Unwind } from '../failure.js';
import type { TreeNode } from '../node.js';
import type { EngineNodeType, NodeType } from '../node-type.js';
import type { NodeStatus, Status } from '../status.js';
import { walk } from '../walk.js';
import type { Attempt } from './attempt.js';
import { Builder } from './builder.js';
import type { ClaimTable } from './claims.js';
import { Launcher } from './launcher.js';
import { MissionTime } from './mission-time.js';
import type { Ending, Observer } from './observer.js';
import { Pacer } from './pacer.js';
import { hasStoppingPredecessor } from './stopper.js';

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
  readonly substitute?: (node: NodeInfo, type: NodeType) => NodeType | undefined;
}

/** Something that gets a turn after the root at every tick: a cleanup, or an action that follows an input. */
export interface SideJob {
  step(): void;
}

/** Whether a reactive control would halt a running branch, and so lose its place, if this node had to wait. */
function guardsRunningBranch(node: TreeNode): boolean {
  const { parent } = node;
  if (!parent) return false;
  return (
    (parent.nodeType.reactive && parent.children.some((child) => child !== node && child.busy)) ||
    guardsRunningBranch(parent)
  );
}

/** One run of one tree: it ticks the root, begins what the tick started, and ends when everything has stopped. */
export class Runtime {
  readonly clock: Clock;
  readonly time: MissionTime;
  readonly pacer: Pacer;
  readonly launcher: Launcher;
  readonly builder: Builder;
  readonly blackboard: Scope;
  readonly root: TreeNode;
  readonly sideJobs = new Set<SideJob>();
  /** The bodies of async actions that have begun and not settled. */
  readonly inFlight = new Set<Attempt>();
  /** Whether anyone listens to transitions. Without a listener they cost nothing. */
  observed = false;
  /** How many stoppers the mission waits for. */
  stopping = 0;
  /** How many halts are under way on the call stack. */
  halting = 0;
  ticks = 0;
  paused = false;
  /** Set when nothing at all may begin any more, not even a cleanup. */
  frozen = false;
  /** Set when it is stopped in order to go on in another process. */
  suspended = false;
  ending: Ending | undefined = undefined;
  ended = false;
  /** The latest failures of cleanups that no node's FAILURE stands for. */
  cleanupFailures: readonly Failure[] = [];
  /** While the tree is being ticked or halted, a cancel or a pause is only noted. */
  private working = false;
  private rootHalted = false;
  private actionsPaused = false;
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
    this.blackboard = new Scope(({ key, value }) => {
      observer.wrote?.(key, value);
      if (!this.working) this.pacer.wake();
    });
    for (const [key, value] of Object.entries(settings.blackboard ?? {}))
      this.blackboard.define(key.replace(/^@/, ''), value);
    this.builder = new Builder(this);
    this.root = this.builder.build(settings.compiler.blueprint(settings.tree), undefined, this.blackboard);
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
    this.resume();
    this.carryOutRequests();
    this.wakeToChange();
  }

  fail(failure: Failure): void {
    this.end({ status: 'FAILED', failure });
  }

  /** Ends the mission because we cannot know that something has stopped. This outranks even an earlier failure. */
  loseTrack(failure: Failure): void {
    if (!this.frozen) this.ending = undefined;
    this.frozen = true;
    this.fail(failure);
    this.observer.unknownOutcome(failure);
  }

  /** The same, for an action that will never tell. What it was moving is blocked until the owner frees it. */
  loseTrackForGood(action: TreeNode, failure: Failure): void {
    this.settings.claims.block(action);
    this.loseTrack(failure);
  }

  /** Resolves when the actions that a pause stops have stopped, or when the pause is over. */
  pause(): Promise<void> {
    if (this.ending) return Promise.resolve();
    const stopped = new Promise<void>((resolve) => this.onPaused.push(resolve));
    this.paused = true;
    this.time.pause();
    this.settings.claims.wakeWaiters();
    this.carryOutRequests();
    this.wakeToChange();
    return stopped;
  }

  resume(): void {
    if (!this.paused) return;
    this.paused = false;
    this.actionsPaused = false;
    this.time.resume();
    this.reportPaused();
    this.wakeToChange();
  }

  /** Whether work of this node may begin between ticks. */
  lets(node: TreeNode): boolean {
    return !this.frozen && (node.cleanupRoot !== undefined || (!this.ending && !this.paused));
  }

  /** Whether an action that would begin within this tick has to wait. What a halt itself ticks cannot wait. */
  holdsBack(node: TreeNode): boolean {
    if (this.stopping === 0 && this.ending === undefined && this.paused === false) return false;
    if (this.frozen || this.halting > 0) return this.frozen;
    if (this.paused && !node.cleanupRoot && !guardsRunningBranch(node)) return true;
    if (this.ending !== undefined && !node.cleanupRoot) return true;
    // With an activity, it was under way in a snapshot, beside whatever is stopping now.
    return node.activity === undefined && hasStoppingPredecessor(node, true);
  }

  /** Lets the journal record the mission as it stands. False if it could not, and then nothing more may begin. */
  checkpoint(action?: TreeNode): boolean {
    if (this.observer.checkpoint === undefined || action?.nodeType.pure) return true;
    try {
      this.observer.checkpoint();
      return true;
    } catch (error) {
      this.frozen = true;
      this.fail({
        ...failureAt(action ?? this.root, 'journal-error', `The journal cannot be written: ${messageOf(error)}`),
        error,
      });
      return false;
    }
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

  observe(observed: boolean): void {
    if (observed !== this.observed) {
      walk(this.root, (node) => {
        node.shown = node.status;
        node.observed = observed;
      });
    }
    this.observed = observed;
  }

  show(node: TreeNode, status: NodeStatus): void {
    if (node.shown === status) return;
    node.shown = status;
    this.observer.transition(node, status);
  }

  private step(): void {
    this.working = true;
    this.ticks++;
    this.pacer.forgetWishes();
    if (this.paused) this.visitBusy(this.root, 'whilePaused');
    else if (!this.ending) this.guarded(this.root, this.runRoot);
    for (const job of this.sideJobs) job.step();
    this.launcher.beginWhatCan();
    this.working = false;
    this.carryOutRequests();
    if (this.onPaused.length > 0 && ![...this.inFlight].some(({ signal }) => signal.aborted)) this.reportPaused();
    if (this.stopping === 0 && this.ending) this.finish(this.ending);
    else this.observer.statusChanged();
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
    if (this.paused && !this.actionsPaused) {
      this.actionsPaused = true;
      this.visitBusy(this.root, 'pause');
    }
    if (this.ending && !this.rootHalted) {
      this.rootHalted = true;
      this.root.halt();
    }
    this.working = false;
  }

  /** Calls a hook on each RUNNING node that a pause concerns. */
  private visitBusy(node: TreeNode, hook: 'pause' | 'whilePaused'): void {
    if (!node.busy || node.cleanupRoot) return;
    this.guarded(node, node.behavior[hook]);
    for (const child of node.children) this.visitBusy(child, hook);
  }

  private wakeToChange(): void {
    this.pacer.wake();
    if (!this.working) this.observer.statusChanged();
  }

  private reportPaused(): void {
    for (const resolve of this.onPaused.splice(0)) resolve();
  }

  private finish(ending: Ending): void {
    this.ended = true;
    this.pacer.stop();
    this.time.stop();
    if (this.frozen) this.settings.claims.wakeWaiters();
    this.observer.end(ending);
  }
}
