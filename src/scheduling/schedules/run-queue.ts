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

/** What a `MissionRunner` is told of the mission that it is to run. */
export interface MissionRunContext {
  /** A new UUID, which the run keeps as its `missionId`. Give it to the mission. */
  readonly id: string;
  readonly schedule: Schedule;
  readonly signal: AbortSignal;
  /** That of the trigger, if there was one. */
  readonly payload: unknown;
}

/** How a scheduler reaches the library and the robot. */
export interface MissionRunner {
  /** Whether the library has it. A schedule that names another is refused. */
  has(mission: string, schedule: Schedule): boolean;
  /** Runs a library mission. An abort cancels it. It settles only when the mission has stopped. */
  run(mission: string, context: MissionRunContext): Promise<MissionOutcome>;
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
  /** For a run that was interrupted: waits for its current mission, which is under way again. */
  readonly rejoin?: (signal: AbortSignal) => Promise<MissionOutcome>;
}

type Outcome = Pick<ScheduleRun, 'status' | 'reason'>;

interface Job {
  readonly schedule: Schedule;
  run: ScheduleRun;
  readonly controller: AbortController;
  readonly payload: unknown;
  /** The end of the mission that an interrupted run has rejoined. */
  readonly rejoined?: Promise<MissionOutcome>;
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

  submit({ schedule, run, delayMs = 0, payload, rejoin }: RunRequest): ScheduleRunHandle {
    const controller = new AbortController();
    const job: Job = { schedule, run, controller, payload, rejoined: rejoin?.(controller.signal) };
    this.jobs.add(job);
    job.result = (job.rejoined ? this.goOn(job) : this.carryOut(job, delayMs))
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

  private async carryOut(job: Job, delayMs: number): Promise<Outcome> {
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
    await this.takeTurn(job, schedule.overlap);
    const lowBattery = await this.batteryRefusal(schedule);
    signal.throwIfAborted();
    return lowBattery ?? this.runInTime(job);
  }

  /** Its mission is under way, so no rule may skip it, it replaces no other, and it does not end before that has stopped. */
  private async goOn(job: Job): Promise<Outcome> {
    try {
      await this.takeTurn(job, 'queue');
      return await this.runInTime(job);
    } finally {
      await job.rejoined;
    }
  }

  private async runInTime(job: Job): Promise<Outcome> {
    const { schedule } = job;
    const tooLong = () =>
      stop(job, 'FAILED', `It took longer than its timeout of ${formatDuration(schedule.timeout)}.`);
    const timer = schedule.timeout > 0 ? this.clock.setTimer(schedule.timeout * 1000, tooLong) : undefined;
    try {
      return await this.runMissions(job);
    } finally {
      timer?.cancel();
    }
  }

  private async runMissions(job: Job): Promise<Outcome> {
    const schedule = job.rejoined ? job.schedule : this.latest(job.schedule);
    if (schedule.missions.length === 0) return skipped('Its schedule has no missions any more.');
    const { position: first = 0 } = job.run;
    let { failure } = job.run;
    for (let position = first; position < schedule.missions.length; position++) {
      const mission = schedule.missions[position];
      const ending = (position === first && job.rejoined) || this.runMission(job, schedule, { position, failure });
      const { status, reason, unknownOutcome } = await ending;
      for (const other of unknownOutcome ? (this.lines.get(job.schedule.executor) ?? []).slice(1) : []) {
        stop(other, 'CANCELED', `"${mission}" before it ended with an unknown outcome.`);
      }
      if (status === 'SUCCEEDED') continue;
      if (status === 'CANCELED') return stopOf(job) ?? { status, reason: `"${mission}" was canceled.` };
      failure ??= `"${mission}" failed${reason ? `: ${reason}` : '.'}`;
      if (schedule.onFailure === 'stop' || unknownOutcome) break;
    }
    return failure ? { status: 'FAILED', reason: failure } : { status: 'SUCCEEDED' };
  }

  private async runMission(
    job: Job,
    schedule: Schedule,
    place: { readonly position: number; readonly failure?: string },
  ): Promise<MissionOutcome> {
    const { signal } = job.controller;
    const [mission, id] = [schedule.missions[place.position], crypto.randomUUID()];
    const { startedAt = this.clock.date() } = job.run;
    signal.throwIfAborted();
    this.update(job, { status: 'RUNNING', startedAt, mission, missionId: id, ...place });
    // A listener may have canceled it.
    signal.throwIfAborted();
    try {
      return await this.runner.run(mission, { id, schedule, signal, payload: job.payload });
    } catch (error) {
      return { status: 'FAILED', reason: messageOf(error) };
    }
  }

  private takeTurn(job: Job, overlap: Schedule['overlap']): Promise<void> {
    const { executor, name } = job.schedule;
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
