import type { Blackboard } from '../tree/blackboard.js';
import type { NodeInfo } from '../tree/context.js';
import type { TreeDefinition } from '../tree/definition.js';
import { type Failure, formatFailure } from '../tree/failure.js';
import type { TreeNode } from '../tree/node.js';
import type { Ending, Observer } from '../tree/runtime/observer.js';
import { Runtime, type RuntimeSettings } from '../tree/runtime/runtime.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { takeLastSnapshot, takeSnapshot } from '../tree/snapshot/take.js';
import { Emitter } from './emitter.js';
import type { LogEvent, MissionEvents } from './events.js';
import type { Journal } from './journal.js';
import { JournalKeeper } from './journal-keeper.js';
import type { MissionResult, MissionStatus } from './result.js';

/** What a mission tells its executor. */
export interface MissionOwner {
  readonly journal: Journal | undefined;
  savePlugins(): [name: string, saved: unknown][];
  /** Whether an urgent command runs, or waits for the others to stop. */
  hasUrgent(): boolean;
  log(event: LogEvent, heard: boolean): void;
  unknownOutcome(mission: Mission, failure: Failure): void;
  ended(mission: Mission, result: MissionResult): void;
}

/** A mission's place among the commands of task clients. It has `yielded` while it is paused for an urgent one. */
export interface QueuePlace {
  readonly priority: number;
  readonly urgent: boolean;
  yielded: boolean;
}

function runningLeavesOf(node: TreeNode): NodeInfo[] {
  const below = node.children.flatMap(runningLeavesOf);
  return below.length === 0 && node.busy ? [node] : below;
}

function explained(
  ending: Ending,
  cleanupFailures: readonly Failure[],
): Omit<MissionResult, 'elapsedMs' | 'blackboard'> {
  const why = ending.status === 'FAILED' ? { ...ending, reason: formatFailure(ending.failure) } : ending;
  const latest = cleanupFailures.at(-1);
  if (!latest) return why;
  const note = `cleanup failed: ${formatFailure(latest)}`;
  return { ...why, reason: why.reason ? `${why.reason} (${note})` : note, cleanupFailures };
}

/** One run of a tree. `executor.start` makes it. */
export class Mission extends Emitter<MissionEvents> {
  /** Settles when the mission has ended and everything that it began has stopped. It never rejects. */
  readonly result: Promise<MissionResult>;
  /** @internal */
  readonly runtime: Runtime;
  /** @internal */
  place: QueuePlace | undefined;
  /** @internal Whether it came from a snapshot. */
  restored = false;
  /** @internal Whether its pause is to end when the faults clear. Whoever pauses or resumes it takes over. */
  isOnHold = false;
  private resolve!: (result: MissionResult) => void;
  private lastSnapshot: (() => MissionSnapshot) | undefined;
  private announced: MissionStatus = 'RUNNING';

  /** @internal */
  constructor(
    readonly definition: TreeDefinition,
    settings: RuntimeSettings,
    private readonly owner: MissionOwner,
  ) {
    super();
    this.result = new Promise((resolve) => {
      this.resolve = resolve;
    });
    this.runtime = new Runtime(settings, this.observer());
  }

  /** The `id` of its start options, or else a UUID. */
  get id(): string {
    return this.runtime.settings.id;
  }

  /** What it was called at its start, or else the ID of its tree. */
  get name(): string {
    const { name, tree, compiler } = this.runtime.settings;
    return name ?? tree ?? compiler.whole.mainTree ?? this.definition.file;
  }

  get status(): MissionStatus {
    const { ending, ended, paused } = this.runtime;
    if (ending) return ended ? ending.status : 'STOPPING';
    return paused ? 'PAUSED' : 'RUNNING';
  }

  /** The top of its tree of nodes, with subtrees expanded. */
  get root(): NodeInfo {
    return this.runtime.root;
  }

  /** The main tree's blackboard. A write from outside causes a tick. */
  get blackboard(): Blackboard {
    return this.runtime.blackboard;
  }

  /** Milliseconds since it began, on its clock. */
  get elapsedMs(): number {
    return this.runtime.time.elapsed;
  }

  /** The RUNNING nodes that have no RUNNING node below them: what the mission is doing now. */
  get runningLeaves(): NodeInfo[] {
    return runningLeavesOf(this.runtime.root);
  }

  /** Halts the tree at once. The result follows when all has stopped. It is harmless to cancel again, or too late. */
  cancel(reason = 'canceled'): Promise<MissionResult> {
    this.runtime.end({ status: 'CANCELED', reason });
    return this.result;
  }

  /** Stops the repeatable actions, starts nothing new and holds the timers. Resolves when those actions have stopped. */
  pause(): Promise<void> {
    this.isOnHold = false;
    // From now on it is paused for its caller, and the end of an urgent command does not resume it.
    if (this.place?.yielded) {
      this.place.yielded = false;
      if (!this.runtime.ended) this.runtime.checkpoint();
    }
    return this.runtime.pause();
  }

  /** Ends a pause. It does nothing to a mission that is not paused. */
  resume(): void {
    this.isOnHold = false;
    if (this.place) this.place.yielded = false;
    this.runtime.resume();
  }

  /** @internal Ends a hold. A command goes on after the urgent one that has come meanwhile, as if it had made way. */
  endHold(): void {
    if (!this.isOnHold || this.status !== 'PAUSED') return;
    this.isOnHold = false;
    if (this.place && !this.place.urgent && this.owner.hasUrgent()) {
      this.place.yielded = true;
      this.runtime.checkpoint();
    } else this.resume();
  }

  /** Where it stands now, as data from which `executor.restore` can go on. */
  snapshot(): MissionSnapshot {
    const { name, place } = this;
    const snapshot = { ...(this.lastSnapshot?.() ?? takeSnapshot(this.runtime)), name, place: place && { ...place } };
    const saved = this.owner.savePlugins();
    return saved.length > 0 ? { ...snapshot, plugins: Object.fromEntries(saved) } : snapshot;
  }

  /**
   * Stops every action, runs no cleanup, and ends CANCELED with the reason `suspended`. Its `snapshot()` then lets
   * another process go on, as after a power cut. A mission that is already stopping just ends.
   */
  async suspend(): Promise<MissionResult> {
    const { runtime } = this;
    // A listener may call this from within a tick.
    await Promise.resolve();
    if (!runtime.ending) {
      this.lastSnapshot = takeLastSnapshot(runtime);
      runtime.frozen = true;
      runtime.suspended = true;
    }
    return this.cancel('suspended');
  }

  /** Whether `suspend` has stopped it, so that it is meant to go on later. */
  get suspended(): boolean {
    return this.lastSnapshot !== undefined;
  }

  /** @internal */
  log(event: Omit<LogEvent, 'mission'>): void {
    const full = { ...event, mission: this };
    this.owner.log(full, this.emit('log', full));
  }

  /** @internal */
  protected override listenersChanged(): void {
    this.runtime.observe(this.listenerCount('transition') > 0);
  }

  private observer(): Observer {
    const { journal } = this.owner;
    return {
      transition: (node, status) => {
        const failure = status === 'FAILURE' ? node.failure : undefined;
        this.emit('transition', { node, status, elapsedMs: this.elapsedMs, failure });
      },
      action: (node, step) => this.emit('action', { node, elapsedMs: this.elapsedMs, ...step }),
      progress: (node, values) => this.emit('progress', { node, values, elapsedMs: this.elapsedMs }),
      log: (node, level, message) => this.log({ node, level, message }),
      reshape: (node) => this.emit('reshape', { node, elapsedMs: this.elapsedMs }),
      unknownOutcome: (failure) => this.owner.unknownOutcome(this, failure),
      statusChanged: () => this.announceStatus(),
      end: (ending) => this.finish(ending),
      ...(journal && this.journaling(journal)),
    };
  }

  private journaling(journal: Journal): Partial<Observer> {
    const keeper = new JournalKeeper();
    return {
      checkpoint: () => {
        keeper.entered(this.runtime.clock.now());
        if (!this.suspended) journal.record(this);
      },
      wrote: (key, value) => keeper.wrote(key, value),
      statusChanged: () => {
        this.announceStatus();
        keeper.afterTick(this.runtime);
      },
    };
  }

  private announceStatus(): void {
    if (this.status === this.announced) return;
    this.announced = this.status;
    if (!this.runtime.ended) this.runtime.checkpoint();
    this.emit('status', this.announced);
  }

  private finish(ending: Ending): void {
    // A suspended mission has not ended for good: its snapshot keeps these for the run that does.
    const why = explained(ending, this.suspended ? [] : this.runtime.cleanupFailures);
    const result = { ...why, elapsedMs: this.elapsedMs, blackboard: this.blackboard.toObject() };
    this.owner.journal?.finish?.(this, result);
    this.resolve(result);
    this.owner.ended(this, result);
    this.announceStatus();
    this.emit('end', result);
    this.removeListeners();
  }
}
