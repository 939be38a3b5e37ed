import type { Blackboard } from '../tree/blackboard.js';
import type { LogLevel, NodeInfo } from '../tree/context.js';
import type { TreeDefinition } from '../tree/definition.js';
import { type Failure, formatFailure } from '../tree/failure.js';
import type { TreeNode } from '../tree/node.js';
import type { Ending, Observer } from '../tree/runtime/observer.js';
import { Runtime, type RuntimeSettings } from '../tree/runtime/runtime.js';
import { type Change, Changes } from '../tree/snapshot/changes.js';
import { restoreSnapshot } from '../tree/snapshot/restore.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { type Surroundings, takeSnapshot } from '../tree/snapshot/take.js';
import { upgradeSnapshot } from '../tree/snapshot/upgrade.js';
import { Emitter } from './emitter.js';
import type { ActionEvent, NodeEvent, ProgressEvent, TransitionEvent } from './events.js';
import { JournalKeeper } from './journal-keeper.js';
import { type Hold, Pauses, PERSON } from './pauses.js';
import type { MissionResult, MissionStatus } from './result.js';

/** A message from a node, from the reader of a mission, or from a plugin. */
export interface LogEvent {
  readonly level: LogLevel;
  readonly message: string;
  readonly mission?: Mission;
  readonly node?: NodeInfo;
}

/** What a mission emits. */
export interface MissionEvents {
  transition: TransitionEvent;
  action: ActionEvent;
  progress: ProgressEvent;
  log: LogEvent;
  /** A node has attached or detached a tree, so its children have changed. */
  reshape: NodeEvent;
  status: MissionStatus;
  end: MissionResult;
}

/** The part of a `Journal` that a running mission writes to. */
export interface MissionJournal {
  /**
   * Stores `mission.snapshot()`. It is called when a mission starts, is paused, resumed or told to stop; when an action
   * that is not `pure` is about to begin or has ended; when a key's first value of some type cannot be stored; and, at
   * most every 2 minutes, while a long timer runs. If it fails, the mission is FAILED and only its cleanups still run.
   */
  record(mission: Mission): void | Promise<void>;
  /** Blocks until all that `record` was given is durable, or throws. For an action that cannot wait as RUNNING. */
  flush?(): void;
  /** A mission has ended or been suspended. Its result waits for this, which must not fail. */
  finish?(mission: Mission, result: MissionResult): void | Promise<void>;
}

/** What a mission tells its executor. */
export interface MissionOwner {
  readonly journal: MissionJournal | undefined;
  savePlugins(): [name: string, saved: unknown][];
  log(event: LogEvent, heard: boolean): void;
  unknownOutcome(mission: Mission, failure: Failure): void;
  ended(mission: Mission, result: MissionResult): void;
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
  /** Settles when the mission has ended and everything that it began has stopped, and a journal has that. It never rejects. */
  readonly result: Promise<MissionResult>;
  /** @internal */
  readonly runtime: Runtime;
  /** @internal Whether it came from a snapshot. */
  restored = false;
  /** @internal */
  readonly pauses: Pauses;
  private changes: Changes | undefined;
  private resolve!: (result: MissionResult | Promise<MissionResult>) => void;
  /** Set by `suspend`. It has the snapshot from when the actions have stopped. */
  private suspension: { snapshot?: MissionSnapshot } | undefined;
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
    this.pauses = new Pauses(this.runtime);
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

  /**
   * Pauses it until the handle is released: stops the repeatable actions, starts nothing new and holds the timers. An
   * owner that holds it already gets the same handle. The mission goes on when no owner is left.
   */
  hold(owner: string): Hold {
    return this.pauses.hold(owner);
  }

  /** The owners of its pauses, such as `person`, `urgent` and `fault`. */
  get pausedBy(): string[] {
    return this.runtime.paused ? this.pauses.owners : [];
  }

  /** Holds it for the owner `person`. Resolves when the repeatable actions have stopped. */
  pause(): Promise<void> {
    return this.hold(PERSON).stopped;
  }

  /** Ends a person's pause, and those from a snapshot that their owners have not taken up again. */
  resume(): void {
    this.pauses.releaseByPerson();
    const { pausedBy } = this;
    if (pausedBy.length > 0) this.log({ level: 'info', message: `It stays paused for: ${pausedBy.join(', ')}.` });
  }

  /** Where it stands now, as data from which `executor.restore` can go on. */
  snapshot(): MissionSnapshot {
    return this.suspension?.snapshot ?? takeSnapshot(this.runtime, this.surroundings());
  }

  /** @internal The parts of its snapshot that have changed since the last call. */
  takeChanges(): Change[] {
    const { runtime, suspension } = this;
    this.changes ??= new Changes(runtime, (omission) => {
      const message = `This cannot be stored, and will be lost in a restart: ${omission}. Keep plain data there.`;
      this.log({ level: 'warning', message });
    });
    return suspension?.snapshot ? this.changes.takeLast(suspension.snapshot) : this.changes.take(this.surroundings());
  }

  /** @internal Brings a mission that was just built to where the snapshot stood. */
  restore(stored: MissionSnapshot, restorePlugins: () => void): void {
    const snapshot = upgradeSnapshot(stored);
    this.restored = true;
    const ending = restoreSnapshot(this.runtime, snapshot, restorePlugins);
    if (ending) this.runtime.end(ending);
    else this.pauses.restore(snapshot.pausedBy);
  }

  /**
   * Stops every action, runs no cleanup, and ends CANCELED with the reason `suspended`. Its `snapshot()` then lets
   * another process go on, as after a power cut. A mission that is already stopping just ends, and so does one whose
   * action does not stop.
   */
  async suspend(): Promise<MissionResult> {
    const { runtime } = this;
    // A listener may call this from within a tick.
    await Promise.resolve();
    if (runtime.ending) return this.result;
    this.suspension = {};
    runtime.suspend(() => {
      this.suspension &&= { snapshot: this.snapshot() };
    });
    return this.result;
  }

  /** Whether `suspend` has stopped it, so that it is meant to go on later. */
  get suspended(): boolean {
    return this.suspension !== undefined;
  }

  /** Writes to its log. For plugins. */
  log(event: Omit<LogEvent, 'mission'>): void {
    const full = { ...event, mission: this };
    this.owner.log(full, this.emit('log', full));
  }

  /** @internal */
  protected override listenersChanged(): void {
    this.runtime.observe(this.listenerCount('transition') > 0);
  }

  private surroundings(): Surroundings {
    const { name, runtime, pauses, owner } = this;
    const pausedBy = runtime.paused || runtime.phase === 'suspending' ? pauses.owners : [];
    return { name, pausedBy, plugins: owner.savePlugins() };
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
      unknownOutcome: (failure) => {
        // Its client hears FAILED, so it must not go on later.
        this.suspension = undefined;
        this.owner.unknownOutcome(this, failure);
      },
      statusChanged: () => this.announceStatus(),
      end: (ending) => this.finish(ending),
      ...(journal && this.journaling(journal)),
    };
  }

  private journaling(journal: MissionJournal): Partial<Observer> {
    const keeper = new JournalKeeper();
    return {
      recorder: {
        record: () => {
          keeper.entered(this.runtime.clock.now());
          return this.suspension?.snapshot ? undefined : journal.record(this);
        },
        flush: () => journal.flush?.(),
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
    this.runtime.checkpoint();
    this.emit('status', this.announced);
  }

  private finish(ending: Ending): void {
    // A suspended mission has not ended for good: its snapshot keeps these for the run that does.
    const why = explained(ending, this.suspended ? [] : this.runtime.cleanupFailures);
    const result = { ...why, elapsedMs: this.elapsedMs, blackboard: this.blackboard.toObject() };
    const stored = this.owner.journal?.finish?.(this, result);
    this.resolve(stored ? stored.then(() => result) : result);
    this.owner.ended(this, result);
    this.announceStatus();
    this.emit('end', result);
    this.removeListeners();
  }
}
