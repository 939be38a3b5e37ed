import { InputError, messageOf } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { CommandSettings } from '../journal.js';
import type { Mission } from '../mission.js';
import type { MissionStatus } from '../result.js';
import type { TaskFeedback, TaskResult } from '../task.js';
import type { EarlierRun } from './earlier-run.js';
import type { WhenBusy } from './executor-access.js';

/** How a command joins the queue. */
export interface Placement {
  /** By default the executor's. */
  readonly whenBusy?: WhenBusy;
  /** It goes before the others of its priority, as the next mission of a list does. */
  readonly ahead?: boolean;
}

/** Whoever sends a command on behalf of a longer piece of work, such as the run of a schedule. */
export interface CommandOwner {
  /** The command is due: at once, or when its delay is over. */
  place(): Placement;
  /** Its turn has come. It starts when this has resolved, unless it was canceled meanwhile. */
  prepare(): Promise<void>;
  started(): void;
  /**
   * Called before any other command starts. What follows it must not start if the result is `stopped`, as after a
   * cancel or an unknown outcome. A `suspended` command is still in the journal.
   */
  ended(result: TaskResult, how: 'finished' | 'stopped' | 'suspended'): void;
}

/** Where a command stands. */
export interface CommandState {
  readonly id: string;
  readonly name: string;
  readonly status: MissionStatus | 'QUEUED' | 'INTERRUPTED';
  /** An earlier process left it, and it waits until someone resumes, cancels or discards it. */
  readonly isLeftOver: boolean;
  /** Why it does not simply wait for its turn. */
  readonly reason?: string;
  readonly elapsedMs: number;
  /** Never rejects. */
  readonly result: Promise<TaskResult>;
}

/**
 * A new command is `storing`, perhaps `delayed`, `waiting`, `starting`, `running` and `ended`. One from an earlier
 * process is `left` first.
 */
export type Phase = 'left' | 'storing' | 'delayed' | 'waiting' | 'starting' | 'running' | 'ended';

let arrivals = 0;

export function causeOf(error: unknown): string {
  return error instanceof InputError ? error.diagnostics[0].message : messageOf(error);
}

/** @internal A command from its admission to its result. */
export class Job implements CommandState {
  readonly result: Promise<TaskResult>;
  resolve!: (result: TaskResult | Promise<TaskResult>) => void;
  mission?: Mission;
  owner?: CommandOwner;
  onFeedback?: (feedback: TaskFeedback) => void;
  /** Whether it was canceled, or an outcome became unknown while it ran. */
  isStopped = false;
  /** Whether it found a free place when it came. It keeps that while it is being stored. */
  foundRoom = false;
  /** Whether this process has let go of it before it began. It is still in the journal. */
  isSuspended = false;
  /** Why it could not be resumed or canceled when that was tried last. */
  trouble?: string;
  private currentPhase: Phase;
  private delay?: Timer;
  private changes = 0;
  private arrival = ++arrivals;
  private isAhead: boolean;

  constructor(
    readonly command: CommandSettings,
    readonly definition: () => TreeDefinition,
    readonly earlier?: EarlierRun,
  ) {
    this.currentPhase = earlier ? 'left' : 'storing';
    this.isAhead = command.ahead ?? false;
    this.result = new Promise((resolve) => {
      this.resolve = resolve;
    });
  }

  get id(): string {
    return this.command.id;
  }

  get name(): string {
    return this.command.name;
  }

  get phase(): Phase {
    return this.currentPhase;
  }

  /** Whether an earlier process had begun its mission. */
  get isInterrupted(): boolean {
    return this.earlier?.hasBegun === true && !this.mission;
  }

  get isLeftOver(): boolean {
    return this.phase === 'left';
  }

  get status(): CommandState['status'] {
    return this.mission?.status ?? (this.isLeftOver && this.isInterrupted ? 'INTERRUPTED' : 'QUEUED');
  }

  get reason(): string | undefined {
    if (this.isLeftOver) return this.trouble ?? 'It is from before the restart. Resume, cancel or discard it.';
    return this.phase === 'delayed' ? `It is due at ${new Date(this.command.dueAt ?? 0).toISOString()}.` : undefined;
  }

  get elapsedMs(): number {
    return this.mission?.elapsedMs ?? this.earlier?.elapsedMs ?? 0;
  }

  /** Gives a test of whether it has stayed in that phase, for work that goes on after an `await`. */
  enter(phase: Phase, delay?: Timer): () => boolean {
    this.delay?.cancel();
    this.delay = delay;
    this.currentPhase = phase;
    const changes = ++this.changes;
    return () => changes === this.changes;
  }

  /** Keeps the cause for `reason` if the work fails. */
  async noting<T>(work: Promise<T> | undefined): Promise<T | undefined> {
    try {
      const done = await work;
      this.trouble = undefined;
      return done;
    } catch (error) {
      this.trouble = causeOf(error);
      throw error;
    }
  }

  /** A delayed command takes its place when it is due. */
  arrive({ ahead = false }: Placement): void {
    this.arrival = ++arrivals;
    this.isAhead = ahead;
  }

  arrivedBefore(other: Job): boolean {
    return this.arrival < other.arrival;
  }

  /** Urgent ones first, then those that had begun or found room, then by priority, then those that go ahead, then by arrival. */
  goesBefore(other: Job): boolean {
    const [mine, theirs] = [this.rank(), other.rank()];
    const deciding = mine.findIndex((value, index) => value !== theirs[index]);
    return mine[deciding] > theirs[deciding];
  }

  private rank(): number[] {
    const { urgent, priority } = this.command;
    return [
      Number(urgent),
      Number(this.isInterrupted),
      Number(this.foundRoom),
      priority,
      Number(this.isAhead),
      -this.arrival,
    ];
  }
}
