import { messageOf } from '../../text/diagnostic.js';
import { formatDuration } from '../../text/duration.js';
import type { Clock } from '../../tree/clock.js';
import type { Schedule, ScheduleRun } from './schedule.js';

/** How a mission of a run ended. */
export interface MissionOutcome {
  readonly status: 'SUCCEEDED' | 'FAILED' | 'CANCELED';
  readonly reason?: string;
  /** Something may still be moving. Neither the rest of the run nor the runs that wait behind it then start. */
  readonly unknownOutcome?: boolean;
}

/** How a scheduler reaches the library and the robot. */
export interface MissionRunner {
  has(mission: string, schedule: Schedule): boolean;
  /** Runs a library mission. An abort cancels it. It settles only when the mission has stopped. */
  run(
    mission: string,
    context: { readonly schedule: Schedule; readonly signal: AbortSignal; readonly payload: unknown },
  ): Promise<MissionOutcome>;
  /** From 0 to 1; undefined if it is not known. */
  battery?(schedule: Schedule): number | undefined | Promise<number | undefined>;
}

/** A run that was asked for. */
export interface ScheduleRunHandle {
  readonly id: string;
  /** Resolves when the run has ended and its mission has stopped. It never rejects. */
  readonly result: Promise<ScheduleRun>;
  cancel(): void;
}

export interface RunRequest {
  readonly schedule: Schedule;
  readonly run: ScheduleRun;
  readonly delayMs?: number;
  readonly payload?: unknown;
}

type Outcome = Pick<ScheduleRun, 'status' | 'reason'>;

interface Job {
  readonly schedule: Schedule;
  run: ScheduleRun;
  readonly controller: AbortController;
  result?: Promise<ScheduleRun>;
  /** Tells it that its turn has come. */
  call?: () => void;
}

/** Carries out runs, one at a time for each executor. */
export class RunQueue {
  private readonly jobs = new Set<Job>();
  /** The first of each line has the turn. */
  private readonly lines = new Map<string, Job[]>();

  constructor(
    private readonly clock: Clock,
    private readonly runner: MissionRunner,
    private readonly onChange: (run: ScheduleRun) => void,
    /** A run that had to wait takes its schedule as it is by then. */
    private readonly latest: (schedule: Schedule) => Schedule,
  ) {}

  submit({ schedule, run, delayMs = 0, payload }: RunRequest): ScheduleRunHandle {
    const job: Job = { schedule, run, controller: new AbortController() };
    this.jobs.add(job);
    job.result = this.carryOut(job, delayMs, payload)
      .catch((error): Outcome => stopOf(job) ?? { status: 'FAILED', reason: messageOf(error) })
      .then((outcome) => {
        this.leave(job);
        this.update(job, { ...outcome, endedAt: this.clock.date() });
        return job.run;
      });
    return { id: run.id, result: job.result, cancel: () => stop(job, 'CANCELED', 'It was canceled.') };
  }

  runs(): ScheduleRun[] {
    return [...this.jobs].map(({ run }) => run);
  }

  /** Cancels the matching runs, and resolves when they have ended. */
  async cancel(
    matches: (run: ScheduleRun) => boolean,
    reason: string,
    status: Outcome['status'] = 'CANCELED',
  ): Promise<void> {
    const jobs = [...this.jobs].filter(({ run }) => matches(run));
    for (const job of jobs) stop(job, status, reason);
    await Promise.all(jobs.map(({ result }) => result));
  }

  private async carryOut(job: Job, delayMs: number, payload: unknown): Promise<Outcome> {
    const { schedule, controller } = job;
    const { signal } = controller;
    if (delayMs > 0) await this.clock.sleep(delayMs, signal);
    const line = this.lines.get(schedule.executor) ?? [];
    const rival = line.find((other) => !other.controller.signal.aborted);
    if (rival && schedule.overlap === 'skip') return skipped(`"${rival.schedule.name}" is still running.`);
    if (line.some((other, place) => place > 0 && other.schedule.id === schedule.id && !stopOf(other))) {
      return skipped('Its previous run is still waiting.');
    }
    // A run that cannot start must not cancel another.
    const refusal = rival && schedule.overlap === 'replace' ? await this.batteryRefusal(schedule) : undefined;
    if (refusal) return refusal;
    signal.throwIfAborted();
    await this.takeTurn(job);
    const lowBattery = await this.batteryRefusal(schedule);
    signal.throwIfAborted();
    if (lowBattery) return lowBattery;

    const tooLong = () =>
      stop(job, 'FAILED', `It took longer than its timeout of ${formatDuration(schedule.timeout)}.`);
    const timer = schedule.timeout > 0 ? this.clock.setTimer(schedule.timeout * 1000, tooLong) : undefined;
    try {
      return await this.runMissions(job, payload);
    } finally {
      timer?.cancel();
    }
  }

  private async runMissions(job: Job, payload: unknown): Promise<Outcome> {
    const schedule = this.latest(job.schedule);
    const { signal } = job.controller;
    const startedAt = this.clock.date();
    let outcome: Outcome = { status: 'SUCCEEDED' };
    for (const mission of schedule.missions) {
      signal.throwIfAborted();
      this.update(job, { status: 'RUNNING', startedAt, mission });
      signal.throwIfAborted();
      const attempt = async () => this.runner.run(mission, { schedule, signal, payload });
      const failed = (error: unknown): MissionOutcome => ({ status: 'FAILED', reason: messageOf(error) });
      const { status, reason, unknownOutcome } = await attempt().catch(failed);
      for (const other of unknownOutcome ? (this.lines.get(job.schedule.executor) ?? []).slice(1) : []) {
        stop(other, 'CANCELED', `"${mission}" before it ended with an unknown outcome.`);
      }
      if (status === 'SUCCEEDED') continue;
      if (status === 'CANCELED') return stopOf(job) ?? { status, reason: `"${mission}" was canceled.` };
      if (outcome.status === 'SUCCEEDED')
        outcome = { status: 'FAILED', reason: `"${mission}" failed${reason ? `: ${reason}` : '.'}` };
      if (schedule.onFailure === 'stop' || unknownOutcome) break;
    }
    return outcome;
  }

  private takeTurn(job: Job): Promise<void> {
    const { executor, overlap, name } = job.schedule;
    const line = this.lines.get(executor) ?? [];
    this.lines.set(executor, line);
    if (line.length > 0 && overlap === 'replace') {
      line.splice(1, 0, job);
      stop(line[0], 'CANCELED', `"${name}" replaced it.`);
    } else line.push(job);
    const { signal } = job.controller;
    return new Promise((resolve, reject) => {
      job.call = resolve;
      signal.addEventListener('abort', () => reject(signal.reason));
      if (line[0] === job) resolve();
    });
  }

  private leave(job: Job): void {
    this.jobs.delete(job);
    const line = this.lines.get(job.schedule.executor) ?? [];
    if (line.includes(job)) line.splice(line.indexOf(job), 1);
    if (line.length === 0) this.lines.delete(job.schedule.executor);
    else line[0].call?.();
  }

  private async batteryRefusal(schedule: Schedule): Promise<Outcome | undefined> {
    if (schedule.minBattery === 0) return undefined;
    const level = await this.runner.battery?.(schedule);
    const needs = `It needs ${percent(schedule.minBattery)} of battery`;
    if (level === undefined || Number.isNaN(level)) return skipped(`${needs}, and the level is unknown.`);
    return level < schedule.minBattery ? skipped(`${needs}, and there is ${percent(level)}.`) : undefined;
  }

  private update(job: Job, change: Partial<ScheduleRun>): void {
    job.run = { ...job.run, ...change };
    this.onChange(job.run);
  }
}

const percent = (level: number): string => `${+(level * 100).toFixed(1)}%`;
const skipped = (reason: string): Outcome => ({ status: 'SKIPPED', reason });

class Stop extends Error {
  constructor(readonly outcome: Outcome) {
    super(outcome.reason);
  }
}

function stop({ controller }: Job, status: Outcome['status'], reason: string): void {
  controller.abort(new Stop({ status, reason }));
}

function stopOf({ controller: { signal } }: Job): Outcome | undefined {
  return signal.reason instanceof Stop ? signal.reason.outcome : undefined;
}
