import type { CommandOwner, Placement } from '../../mission/commands/job.js';
import type { TaskResult } from '../../mission/task.js';
import { messageOf } from '../../text/diagnostic.js';
import { formatDuration } from '../../text/duration.js';
import type { Clock, Timer } from '../../tree/clock.js';
import type { MissionRunner } from './mission-runner.js';
import { batteryRefusal, overlapRefusal, type RunStanding, rivalsOf } from './run-rules.js';
import { inputsOf, type RunTarget, targetOf } from './run-target.js';
import { interrupted, type Schedule, type ScheduleRun } from './schedule.js';
import type { StoredRun } from './storage.js';

export type Outcome = Pick<ScheduleRun, 'status' | 'reason'>;

/** What a run needs of its scheduler. */
export interface RunHome {
  readonly clock: Clock;
  readonly runner: MissionRunner;
  readonly active: ReadonlySet<ActiveRun>;
  record(run: StoredRun): Promise<void>;
  /** Its delay, if it had one, is over. */
  cameDue(run: ActiveRun): void;
  left(run: ActiveRun): void;
}

export const CANCELED: Outcome = { status: 'CANCELED', reason: 'It was canceled.' };

const skipped = (reason: string): Outcome => ({ status: 'SKIPPED', reason });

/**
 * A run that has not ended. It has no queue of its own: its current mission is a command in its executor's, and it sends
 * the next one when that ends. The run and the command are stored together.
 */
export class ActiveRun implements CommandOwner, RunStanding {
  /** Resolves when it has ended, or has been left for the next process. */
  readonly result: Promise<ScheduleRun>;
  /** Resolves when all that it has done so far is stored. */
  stored: Promise<unknown> = Promise.resolve();
  isDue = false;
  /** On the monotonic clock, if its delay began in this process. */
  deadline: number | undefined;
  private target!: RunTarget;
  private robots: string[] | undefined;
  private resolve!: (run: ScheduleRun) => void;
  /** How it is to end, once someone has stopped it. */
  private verdict: Outcome | undefined;
  /** The first mission and its inputs, as they were sent. */
  private sent = '';
  private isResending = false;
  private hasLeft = false;
  private timer: Timer | undefined;

  constructor(
    public run: ScheduleRun,
    /** It follows edits until the run begins. */
    public schedule: Schedule,
    private readonly home: RunHome,
    private payload?: unknown,
  ) {
    this.result = new Promise((resolve) => {
      this.resolve = resolve;
    });
  }

  get hasBegun(): boolean {
    return this.run.startedAt !== undefined;
  }

  /** Whether it counts for the rules on overlap. */
  get competes(): boolean {
    return this.isDue && !this.verdict && !this.isLeftOver;
  }

  get isLeftOver(): boolean {
    return this.commands.find(this.run.missionId ?? '')?.isLeftOver ?? false;
  }

  get commands(): RunTarget['commands'] {
    return this.target.commands;
  }

  /** With room for one command at a time, the robots make no difference. */
  get exclusive(): string[] {
    const robots = this.commands.concurrency > 1 ? this.usedRobots() : [];
    return [`schedule ${this.schedule.id}`, ...robots.map((robot) => `robot ${robot}`)];
  }

  /** `ledger` is the write that marks its time as done. */
  begin(delayMs: number, ledger?: Promise<void>): void {
    this.stored = ledger ?? this.stored;
    this.deadline = this.home.clock.now() + delayMs;
    try {
      this.target = targetOf(this.home.runner, this.schedule);
      const refusal = delayMs > 0 ? undefined : overlapRefusal(this, this.rivals());
      if (refusal) this.finish(skipped(refusal));
      else this.send(0, delayMs);
    } catch (error) {
      this.finish({ status: 'FAILED', reason: messageOf(error) });
    }
  }

  /** Takes up a run of an earlier process. False if its executor does not have its mission any more. */
  adopt(): boolean {
    this.target = targetOf(this.home.runner, this.schedule);
    const command = this.commands.adopt(this.run.missionId ?? '', this);
    if (!command) return false;
    this.payload = command.blackboard?.payload;
    this.sent = this.firstCommand();
    this.isDue = command.dueAt === undefined || this.hasBegun;
    const status = this.commands.find(command.id)?.status;
    if (status !== 'QUEUED' && status !== 'INTERRUPTED') this.started();
    else if (this.run.status === 'RUNNING') this.update(interrupted(this.run));
    return true;
  }

  /** Resolves when it has ended. Rejects if it has an interrupted mission whose cleanups cannot run. */
  async stop(outcome: Outcome): Promise<void> {
    this.verdict ??= outcome;
    await this.commands.cancel(this.run.missionId ?? '', outcome === CANCELED ? undefined : outcome.reason);
    await this.result;
  }

  place(): Placement {
    if (this.isDue) return { whenBusy: 'queue', ahead: true };
    const rivals = this.rivals();
    const refusal = overlapRefusal(this, rivals);
    this.isDue = true;
    this.home.cameDue(this);
    if (refusal) this.stopAnyhow(skipped(refusal));
    else if (rivals.length === 0) this.startTimeout();
    else if (this.schedule.overlap === 'replace') void this.replace(rivals);
    return rivals.length === 0 ? {} : { whenBusy: 'queue', ahead: this.schedule.overlap === 'replace' };
  }

  async prepare(): Promise<void> {
    const unstored = await this.stored.then(
      () => undefined,
      (error) => `It could not be stored, and might have run twice: ${messageOf(error)}`,
    );
    if (this.hasBegun) return;
    const refusal = unstored ?? (await this.lowBattery());
    if (refusal) return this.stopAnyhow(skipped(refusal));
    if (this.sent === this.firstCommand()) return;
    this.isResending = true;
    this.commands.cancel(this.run.missionId ?? '', 'Its schedule was changed.').catch(() => {});
  }

  started(): void {
    const { reason: _, endedAt: __, startedAt = this.home.clock.date(), ...run } = this.run;
    this.startTimeout();
    if (run.status !== 'RUNNING') this.update({ ...run, startedAt, status: 'RUNNING' });
  }

  ended({ status, reason }: TaskResult, how: 'finished' | 'stopped' | 'suspended'): void {
    const { mission, position = 0 } = this.run;
    const { missions, onFailure } = this.schedule;
    if (status === 'FAILED')
      this.run = { ...this.run, failure: this.run.failure ?? `"${mission}" failed${because(reason)}` };
    const { failure } = this.run;
    const isStopped = how === 'stopped' || this.verdict !== undefined;
    const isLast = position >= missions.length - 1 || (status === 'FAILED' && (onFailure === 'stop' || isStopped));
    if (how === 'suspended') this.suspend();
    else if (this.isResending && !this.verdict) this.send(0);
    else if (status === 'CANCELED')
      this.finish(this.verdict ?? { status, reason: `"${mission}" was canceled${because(reason)}` });
    else if (isLast) this.finish(failure ? { status: 'FAILED', reason: failure } : { status: 'SUCCEEDED' });
    else if (isStopped)
      this.finish(this.verdict ?? { status: 'CANCELED', reason: `It was stopped after "${mission}".` });
    else this.send(position + 1);
  }

  private send(position: number, delayMs = 0): void {
    const mission = this.schedule.missions[position];
    const id = crypto.randomUUID();
    this.isResending = false;
    if (position === 0) this.sent = this.firstCommand();
    if (mission === undefined) this.verdict ??= skipped('Its schedule has no missions any more.');
    else this.update({ ...this.run, mission, missionId: id, position });
    // A listener may have stopped it, too.
    if (this.verdict) this.finish(this.verdict);
    else this.submit(mission, id, delayMs);
  }

  private submit(mission: string, id: string, delayMs: number): void {
    const { schedule, payload, exclusive } = this;
    try {
      const command = this.target.commandFor(mission, { id, schedule, payload });
      this.alsoAwait(this.commands.submit(command, { owner: this, delayMs, exclusive }).accepted);
    } catch (error) {
      this.ended({ status: 'FAILED', reason: messageOf(error), elapsedMs: 0, blackboard: {} }, 'finished');
    }
  }

  /** A run that cannot start must not cancel another. */
  private async replace(rivals: readonly ActiveRun[]): Promise<void> {
    const refusal = await this.lowBattery();
    if (refusal) return this.stopAnyhow(skipped(refusal));
    await this.stored.catch(() => {});
    if (this.verdict || this.hasLeft) return;
    const running = rivals.filter(({ hasBegun }) => hasBegun);
    for (const rival of running.length > 0 ? running : rivals.slice(0, 1))
      rival.stopAnyhow({ status: 'CANCELED', reason: `"${this.schedule.name}" replaced it.` });
  }

  private rivals(): ActiveRun[] {
    const others = [...this.home.active].filter((other) => other !== this && other.competes);
    return rivalsOf(
      this,
      others.filter(({ commands }) => commands === this.commands),
      this.commands.concurrency,
    );
  }

  private usedRobots(): string[] {
    this.robots ??= this.target.robotsOf(this.schedule);
    return this.robots;
  }

  private async lowBattery(): Promise<string | undefined> {
    if (this.schedule.minBattery === 0) return undefined;
    try {
      return await batteryRefusal(this.home.runner, this.schedule, this.target.robotsOf(this.schedule));
    } catch (error) {
      return `The battery cannot be read: ${messageOf(error)}`;
    }
  }

  private firstCommand(): string {
    return JSON.stringify([this.schedule.missions[0], inputsOf(this.schedule)]);
  }

  private startTimeout(): void {
    const { timeout } = this.schedule;
    if (timeout === 0) return;
    const reason = `It took longer than its timeout of ${formatDuration(timeout)}.`;
    this.timer ??= this.home.clock.setTimer(timeout * 1000, () => this.stopAnyhow({ status: 'FAILED', reason }));
  }

  /** Where there is no caller to tell. The executor shows why a cancel has not gone through. */
  private stopAnyhow(outcome: Outcome): void {
    this.stop(outcome).catch(() => {});
  }

  private update(run: ScheduleRun): void {
    this.run = run;
    this.alsoAwait(this.home.record({ ...run, schedule: this.schedule }));
  }

  private alsoAwait(write: Promise<unknown>): void {
    this.stored = this.home.clock.hold(Promise.all([this.stored, write]));
    this.stored.catch(() => {});
  }

  private suspend(): void {
    if (this.run.status === 'RUNNING') this.update(interrupted(this.run));
    this.leave();
  }

  private finish(outcome: Outcome): void {
    const { reason: _, ...run } = this.run;
    this.run = { ...run, ...outcome, endedAt: this.home.clock.date() };
    this.alsoAwait(this.home.record(this.run));
    this.leave();
  }

  private leave(): void {
    const done = () => this.resolve(this.run);
    this.hasLeft = true;
    this.timer?.cancel();
    this.home.left(this);
    this.stored.then(done, done);
  }
}

function because(reason: string | undefined): string {
  return reason && reason !== 'canceled' ? `: ${reason}` : '.';
}
