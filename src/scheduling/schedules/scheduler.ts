import { InputError, messageOf } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import type { Clock } from '../../tree/clock.js';
import { SystemClock } from '../../tree/system-clock.js';
import { dateCheckMs, earliestTrueDate } from '../clock-traits.js';
import { Agenda, type DueSchedule } from './agenda.js';
import { type MissionRunner, RunQueue, type RunRequest, type ScheduleRunHandle } from './run-queue.js';
import { interrupted, isUnfinished, type Schedule, type ScheduleRun } from './schedule.js';
import { isTransient, ScheduleBook } from './schedule-book.js';
import { memoryStorage, type ScheduleStorage, type StoredSchedule } from './storage.js';

/** What a `Scheduler` works with. */
export interface SchedulerOptions {
  /** Runs them. `libraryRunner` makes one for an executor. */
  readonly missions: MissionRunner;
  /** The system's by default. */
  readonly clock?: Clock;
  /** By default, schedules last as long as the process. */
  readonly storage?: ScheduleStorage;
  /**
   * Before this moment, in milliseconds since the Unix epoch, the clock counts as not set and nothing comes due by the
   * calendar. The default is 1 January 2025 on the system's clock, and none on a simulated one.
   */
  readonly earliestAt?: number;
  /** How often to look whether the date has been set. The default is 1000, and never on a virtual clock. */
  readonly dateCheckMs?: number;
}

/** The schedule that comes due next. */
export interface NextSchedule {
  readonly schedule: Schedule;
  /** In milliseconds since the Unix epoch. */
  readonly dueAt: number;
  readonly timeToStartMs: number;
}

/** Runs library missions by schedules. A run is stored as done before it starts, so none is ever made twice. */
export class Scheduler extends ScheduleBook {
  private readonly agenda: Agenda;
  private readonly queue: RunQueue;
  private readonly lastSkips = new Map<string, string>();
  private started = false;

  /** It can be edited at once. Nothing runs until `start`. */
  constructor({ missions, clock = new SystemClock(), storage = memoryStorage(), ...rules }: SchedulerOptions) {
    super(clock, storage, (mission, schedule) => missions.has(mission, schedule));
    if (rules.dateCheckMs !== undefined && !(rules.dateCheckMs > 0))
      throw new RangeError(`dateCheckMs is ${rules.dateCheckMs}. Give milliseconds above 0.`);
    const latest = (schedule: Schedule) => this.entries.get(schedule.id)?.schedule ?? schedule;
    this.queue = new RunQueue(clock, missions, (run) => this.record(run), latest);
    this.agenda = new Agenda({
      clock,
      earliestAt: rules.earliestAt ?? earliestTrueDate(clock),
      dateCheckMs: rules.dateCheckMs ?? dateCheckMs(clock),
      onDue: (due) => this.comeDue(due),
    });
    this.agenda.update([...this.entries.values()], []);
  }

  /** False while the date is before `earliestAt`. */
  get clockIsSet(): boolean {
    return this.agenda.clockIsSet;
  }

  /**
   * Begins to run schedules; with `onRequestOnly`, none by its time. Runs that an earlier process left unfinished
   * become INTERRUPTED.
   */
  start({ onRequestOnly = false }: { readonly onRequestOnly?: boolean } = {}): this {
    if (this.started) return this;
    this.started = true;
    const resumed = new Set(this.queue.runs().map(({ id }) => id));
    for (const run of this.storage.runs().filter((each) => isUnfinished(each) && !resumed.has(each.id))) {
      this.record(interrupted(run));
    }
    if (!onRequestOnly) this.agenda.start();
    return this;
  }

  /**
   * @internal Goes on with an interrupted run whose mission has been resumed. It stays interrupted if that mission has
   * lost its place in the schedule, since nobody can say then which ones were still to come.
   */
  resume({ endedAt: _, reason: __, ...run }: ScheduleRun, mission: Pick<RunRequest, 'rejoin' | 'payload'>): void {
    const schedule = this.entries.get(run.scheduleId)?.schedule;
    if (!schedule || run.position === undefined || schedule.missions[run.position] !== run.mission) return;
    this.submit({ ...mission, schedule, run: { ...run, status: 'RUNNING' } });
  }

  /** Starts nothing more, interrupts every run, and resolves when their missions have stopped. */
  async stop(): Promise<void> {
    this.started = false;
    this.agenda.stop();
    await this.queue.cancel(() => true, 'The scheduler was stopped.', 'INTERRUPTED');
  }

  /** When the given schedule is next due, or which of all is. Undefined if none has a time. */
  next(schedule?: string): NextSchedule | undefined {
    const found = this.agenda.upcoming(schedule === undefined ? undefined : this.get(schedule).id);
    return (
      found && {
        schedule: found.schedule,
        dueAt: found.date,
        timeToStartMs: Math.max(0, found.date - this.clock.date()),
      }
    );
  }

  /** Runs a schedule after the delay, even if it is disabled. Its rules for overlap, battery and timeout hold. */
  runNow(schedule: string, { delayMs = 0 }: { readonly delayMs?: number } = {}): ScheduleRunHandle {
    const found = this.get(schedule);
    this.assertNotEmpty(found);
    if (!(Number.isFinite(delayMs) && delayMs >= 0))
      throw new RangeError(`delayMs is ${showValue(delayMs)}. Give milliseconds from 0.`);
    if (!this.started)
      throw InputError.at({ file: 'schedule' }, 'not-started', 'The scheduler is not running. Start it.');
    return this.submit({ schedule: found, run: newRun(found, 'request', this.clock.date() + delayMs), delayMs });
  }

  /** Runs the enabled schedules that wait for this event or topic. Their missions get the payload. */
  trigger(name: string, payload?: unknown): ScheduleRunHandle[] {
    const listens = ({ enabled, when }: Schedule) =>
      enabled && ((when.mode === 'event' && when.event === name) || (when.mode === 'topic' && when.topic === name));
    const schedules = this.started ? this.list().filter(listens) : [];
    return schedules.map((schedule) =>
      this.submit({ schedule, run: newRun(schedule, 'trigger', this.clock.date()), payload }),
    );
  }

  /** Cancels a schedule's runs, waiting or under way, and resolves when they have stopped. The schedule stays. */
  cancel(schedule: string): Promise<void> {
    const active = this.queue.runs().find(({ scheduleId }) => scheduleId === schedule);
    const id = active?.scheduleId ?? this.get(schedule).id;
    return this.queue.cancel(({ scheduleId }) => scheduleId === id, 'It was canceled.');
  }

  /** The latest runs, the newest first, with those that were skipped or missed. */
  runs(): ScheduleRun[] {
    return this.storage.runs();
  }

  /** @internal */
  protected edited(put: readonly StoredSchedule[], removed: readonly string[]): void {
    this.agenda.update(put, removed);
    for (const id of removed) this.lastSkips.delete(id);
    const touched = new Set([...removed, ...put.map(({ schedule }) => schedule.id)]);
    const isOff = ({ scheduleId, status, cause }: ScheduleRun): boolean => {
      const schedule = this.entries.get(scheduleId)?.schedule;
      return (
        touched.has(scheduleId) && status === 'WAITING' && (!schedule || (!schedule.enabled && cause !== 'request'))
      );
    };
    void this.queue.cancel(isOff, 'Its schedule was disabled or deleted.');
  }

  private comeDue(verdicts: readonly DueSchedule[]): void {
    const put: StoredSchedule[] = [];
    const missedRuns: ScheduleRun[] = [];
    const requests: RunRequest[] = [];
    for (const { schedule, ledger, due, missed } of verdicts) {
      if (isTransient(schedule)) this.entries.delete(schedule.id);
      else put.push({ schedule, ledger });
      if (missed)
        missedRuns.push({ ...newRun(schedule, 'time', missed[1]), status: 'MISSED', reason: whyMissed(missed) });
      if (due !== undefined) requests.push({ schedule, run: newRun(schedule, 'time', due) });
    }
    for (const stored of put) this.entries.set(stored.schedule.id, stored);
    const runs = [...missedRuns, ...requests.map(({ run }) => run)];
    try {
      this.storage.write({ put, runs });
    } catch (error) {
      this.emit('error', error);
      const reason = `It could not be stored, and might have run twice: ${messageOf(error)}`;
      for (const { run } of requests.splice(0)) runs[runs.indexOf(run)] = { ...run, status: 'SKIPPED', reason };
    }
    for (const request of requests) this.queue.submit(request);
    for (const run of runs) this.emit('run', run);
    if (put.length < verdicts.length) this.emit('change', undefined);
  }

  private submit(request: RunRequest): ScheduleRunHandle {
    const handle = this.queue.submit(request);
    this.record(request.run);
    return handle;
  }

  /** A topic may trigger many times a second. Such a run counts from its start, and equal skips in a row as one. */
  private isNoise({ cause, status, scheduleId, reason = '' }: ScheduleRun): boolean {
    if (cause !== 'trigger') return false;
    const isRepeated = status === 'SKIPPED' && this.lastSkips.get(scheduleId) === reason;
    if (status === 'SKIPPED') this.lastSkips.set(scheduleId, reason);
    else if (status !== 'WAITING') this.lastSkips.delete(scheduleId);
    return isRepeated || status === 'WAITING';
  }

  private record(run: ScheduleRun): void {
    if (this.isNoise(run)) return;
    try {
      this.storage.write({ runs: [run] });
    } catch (error) {
      this.emit('error', error);
    }
    this.emit('run', run);
  }
}

function newRun({ id, name }: Schedule, cause: ScheduleRun['cause'], dueAt: number): ScheduleRun {
  return { id: crypto.randomUUID(), scheduleId: id, scheduleName: name, cause, dueAt, status: 'WAITING' };
}

function whyMissed([first, last]: readonly [number, number]): string {
  const earlier = first < last ? `, as did those from ${new Date(first).toISOString()} on` : '';
  return `Its time passed while the scheduler was off or the clock jumped${earlier}.`;
}
