import { InputError, messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { savedMission } from '../tree/snapshot/restore.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { uuid } from '../tree/uuid.js';
import type { Executor } from './executor.js';
import type { Journal, QueuedCommand } from './journal.js';
import type { Mission, QueuePlace } from './mission.js';
import type { Task, TaskCommand, TaskFeedback, TaskResult } from './task.js';
import { watchForFeedback } from './task-feedback.js';

/** A second command waits its turn, is FAILED at once, or cancels the others and runs when they have stopped. */
export type WhenBusy = 'queue' | 'refuse' | 'preempt';

/** How an executor takes the commands of task clients. */
export interface QueueOptions {
  /** What becomes of a command while the executor is busy. It is queued by default. */
  readonly whenBusy?: WhenBusy;
  /** How many commands run at once. 1 by default; raise it for an executor with several robots. */
  readonly concurrency?: number;
  /** Finds the mission that a command without a plan names. Its `tree` is looked up here first. */
  readonly library?: (name: string) => TreeDefinition | undefined;
  /** Keeps missions and waiting commands through a power cut. None by default. */
  readonly journal?: Journal;
}

/** A command that waits for its turn. */
export interface QueuedTask extends Task {
  readonly name: string;
  readonly priority: number;
  readonly definition: TreeDefinition;
}

interface Job {
  readonly command: QueuedCommand;
  readonly onFeedback?: (feedback: TaskFeedback) => void;
  readonly resolve: (result: TaskResult) => void;
  readonly result: Promise<TaskResult>;
  mission?: Mission;
}

/** Past this, a client that sends in a loop is refused. */
const LONGEST_QUEUE = 10_000;

const URGENT = 'urgent';

function neverRan(status: 'FAILED' | 'CANCELED', reason: string): TaskResult {
  return { status, reason, elapsedMs: 0, blackboard: {} };
}

function refusal(error: unknown): TaskResult {
  const diagnostics = error instanceof InputError ? error.diagnostics : undefined;
  return { ...neverRan('FAILED', messageOf(error)), diagnostics };
}

function jobOf(command: QueuedCommand, onFeedback?: Job['onFeedback']): Job {
  let resolve!: Job['resolve'];
  const result = new Promise<TaskResult>((settle) => {
    resolve = settle;
  });
  return { command, onFeedback, resolve, result };
}

function goesBefore({ command: a }: Job, { command: b }: Job): boolean {
  return a.urgent === b.urgent ? a.priority > b.priority : a.urgent;
}

/** Runs the commands of all an executor's task clients in turn: urgent ones first, then by priority, then by arrival. */
export class TaskServer {
  private readonly waiting: Job[] = [];
  private readonly active = new Set<Job>();
  private readonly whenBusy: WhenBusy;
  private readonly concurrency: number;

  constructor(
    private readonly executor: Executor,
    private readonly options: QueueOptions,
  ) {
    this.whenBusy = options.whenBusy ?? 'queue';
    this.concurrency = options.concurrency ?? 1;
    if (!['queue', 'refuse', 'preempt'].includes(this.whenBusy)) {
      throw new RangeError(`whenBusy is "${this.whenBusy}". Choose queue, refuse or preempt.`);
    }
    if (!(this.concurrency >= 1)) throw new RangeError(`concurrency is ${this.concurrency}. It must be 1 or more.`);
  }

  get queue(): QueuedTask[] {
    return this.waiting.map((job) => {
      const { name, priority, missionPlan: definition } = job.command;
      return { ...this.taskOf(job), name, priority, definition };
    });
  }

  private get hasUrgent(): boolean {
    return [...this.active].some(({ command }) => command.urgent);
  }

  submit(command: TaskCommand, onFeedback?: (feedback: TaskFeedback) => void): Task {
    const { id = uuid() } = command;
    try {
      const job = jobOf(this.admit(id, command), onFeedback);
      const hasToWait = command.urgent ? this.active.size > 0 : this.isBusy;
      if (hasToWait) this.options.journal?.enqueue?.(job.command, this.executor.clock.date());
      if (hasToWait && this.whenBusy === 'preempt' && !command.urgent) this.preempt();
      this.waiting.splice(this.waiting.findLastIndex((other) => !goesBefore(job, other)) + 1, 0, job);
      this.dispatch();
      return this.taskOf(job);
    } catch (error) {
      return { id, result: Promise.resolve(refusal(error)), cancel() {} };
    }
  }

  /** A command from a snapshot needs a free place, unless it is one that had made way for the urgent one that runs. */
  refuseIfNoRoom(snapshot: MissionSnapshot): void {
    const { id, place, paused } = snapshot;
    if (!place || (place.urgent ? this.active.size === 0 : !this.isBusy)) return;
    if (this.hasUrgent && (paused || savedMission(snapshot).ending)) return;
    const [{ command }] = this.active;
    const message = `The executor is busy with ${command.name} (${command.id}). Resume it when that has ended.`;
    throw InputError.at({ file: `mission ${id}` }, 'executor-busy', message);
  }

  /** Gives a restored mission back the place that it had. */
  adopt(mission: Mission, { priority, urgent }: QueuePlace): void {
    const job = jobOf({ id: mission.id, name: mission.name, missionPlan: mission.definition, priority, urgent });
    if (this.hasUrgent) mission.hold(URGENT);
    this.active.add(job);
    this.follow(job, mission);
    this.dispatch();
  }

  cancelAll(reason: string): void {
    for (const job of [...this.waiting, ...this.active]) this.cancel(job, reason, false);
  }

  /** Lets go of the commands that have not begun. They stay in the journal, for the next process. */
  suspend(): void {
    const unbegun = [...this.waiting.splice(0), ...[...this.active].filter((job) => !job.mission)];
    for (const job of unbegun) job.resolve(neverRan('CANCELED', 'suspended'));
    this.active.clear();
  }

  private get isBusy(): boolean {
    return this.active.size >= this.concurrency || this.hasUrgent;
  }

  private preempt(): void {
    for (const job of [...this.waiting, ...this.active]) if (!job.command.urgent) this.cancel(job, 'preempted', false);
  }

  private taskOf(job: Job): Task {
    return { id: job.command.id, result: job.result, cancel: () => this.cancel(job, 'canceled') };
  }

  /** A command is checked before it waits or preempts, so that a bad one disturbs nothing. */
  private admit(
    id: string,
    { missionPlan, tree: named, blackboard, priority = 0, urgent = false, name }: TaskCommand,
  ): QueuedCommand {
    if (!missionPlan && !named) throw new Error('The command has neither a missionPlan nor the ID of a tree.');
    if (!Number.isFinite(priority)) throw new Error(`The priority is ${priority}. Give a number.`);
    const fromLibrary = missionPlan || !named ? undefined : this.options.library?.(named);
    const tree = fromLibrary ? undefined : named || undefined;
    const definition = this.executor.prepare(missionPlan || fromLibrary, tree);
    const [running] = this.active;
    if (this.isBusy && this.whenBusy === 'refuse' && !urgent)
      throw new Error(`The executor is busy with mission ${running.command.id}.`);
    if (this.waiting.length >= LONGEST_QUEUE) throw new Error(`${LONGEST_QUEUE} commands are queued already.`);
    if ([...this.active, ...this.waiting].some(({ command }) => command.id === id))
      throw new Error(`The command ${id} was sent already.`);
    return {
      id,
      missionPlan: definition,
      tree,
      blackboard,
      priority,
      urgent,
      name: name ?? (named || definition.mainTree || definition.file),
    };
  }

  private cancel(job: Job, reason: string, goOn = true): void {
    if (job.mission) {
      job.mission.cancel(reason);
      return;
    }
    const index = this.waiting.indexOf(job);
    if (index >= 0) this.waiting.splice(index, 1);
    if (index >= 0 || this.active.has(job)) this.drop(job, neverRan('CANCELED', reason));
    if (goOn) this.dispatch();
  }

  private drop(job: Job, result: TaskResult): void {
    this.active.delete(job);
    job.resolve(result);
    try {
      this.options.journal?.dequeue?.(job.command.id, result, this.executor.clock.date());
    } catch (error) {
      this.executor.log('error', `The command ${job.command.id} is still queued in the journal: ${messageOf(error)}`);
    }
  }

  private dispatch(): void {
    if (this.hasUrgent) return;
    if (this.waiting[0]?.command.urgent) {
      this.makeWayFor(this.waiting.shift() as Job);
      return;
    }
    for (const { mission } of this.active) if (mission?.pausedBy.includes(URGENT)) mission.hold(URGENT).release();
    while (this.waiting.length > 0 && !this.isBusy) this.start(this.waiting.shift() as Job);
  }

  private async makeWayFor(urgent: Job): Promise<void> {
    const others = [...this.active].flatMap(({ mission }) => mission ?? []);
    this.active.add(urgent);
    await Promise.all(others.map((mission) => mission.hold(URGENT).stopped));
    if (!this.active.has(urgent)) return;
    this.start(urgent);
    this.dispatch();
  }

  private start(job: Job): void {
    const { missionPlan, priority, ...options } = job.command;
    this.active.add(job);
    try {
      const place = { priority, urgent: options.urgent };
      this.follow(job, this.executor.start(missionPlan, { ...options, place }));
    } catch (error) {
      this.drop(job, refusal(error));
    }
  }

  private follow(job: Job, mission: Mission): void {
    job.mission = mission;
    if (job.onFeedback) watchForFeedback(mission, job.onFeedback);
    mission.on('end', (result) => {
      this.active.delete(job);
      job.resolve(result);
      const isUnsafe = mission.runtime.frozen || result.failure?.code === 'journal-error';
      if (isUnsafe && !mission.suspended) this.standStill(result);
      else this.dispatch();
    });
  }

  /** Something of a mission may still move. What was to follow it does not start, and what gave way to it stays paused. */
  private standStill({ reason, failure }: TaskResult): void {
    const how = failure?.code === 'journal-error' ? 'could not be journaled' : 'ended with an unknown outcome';
    for (const { mission } of this.active) {
      if (!mission?.pausedBy.includes(URGENT)) continue;
      void mission.pause();
      mission.hold(URGENT).release();
    }
    for (const job of [...this.waiting, ...this.active].filter(({ mission }) => !mission)) {
      this.cancel(job, `The mission before it ${how}: ${reason}`, false);
    }
  }
}
