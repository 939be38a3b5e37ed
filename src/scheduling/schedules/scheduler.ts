import { InputError } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import type { Clock } from '../../tree/clock.js';
import { SystemClock } from '../../tree/system-clock.js';
import { dateCheckMs, earliestTrueDate } from '../clock-traits.js';
import { ActiveRun, CANCELED, type Outcome, type RunHome } from './active-run.js';
import { Agenda, type DueSchedule } from './agenda.js';
import type { MissionRunner } from './mission-runner.js';
import { RunLog } from './run-log.js';
import { interrupted, isTransient, isUnfinished, type Schedule, type ScheduleRun } from './schedule.js';
import { ScheduleBook } from './schedule-book.js';
import { memoryStorage, type ScheduleStorage, type StoredRun, type StoredSchedule } from './storage.js';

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

/** A run that was asked for. */
export interface ScheduleRunHandle {
  readonly id: string;
  /** Resolves when the run is stored. Rejects if it cannot be, and then it does not start. */
  readonly accepted: Promise<unknown>;
  /** Resolves when the run has ended and its mission has stopped. It never rejects. */
  readonly result: Promise<ScheduleRun>;
  cancel(): void;
}

const UNWANTED: Outcome = { status: 'CANCELED', reason: 'Its schedule was disabled, deleted or given another time.' };

/** Runs library missions by schedules. A run is stored before it starts, so none is ever made twice. */
export class Scheduler extends ScheduleBook {
  private readonly agenda: Agenda;
  private readonly log: RunLog;
  private readonly home: RunHome;
  private readonly active = new Set<ActiveRun>();
  /** The one run of each transient schedule, until it is due. */
  private readonly delayed = new Map<string, ActiveRun>();
  private state: 'stopped' | 'started' | 'suspended' = 'stopped';

  /** It can be edited at once. Nothing runs until `start`. */
  constructor({ missions, clock = new SystemClock(), storage = memoryStorage(), ...rules }: SchedulerOptions) {
    super(clock, storage, (mission, schedule) => missions.has(mission, schedule));
    if (rules.dateCheckMs !== undefined && !(rules.dateCheckMs > 0))
      throw new RangeError(`dateCheckMs is ${rules.dateCheckMs}. Give milliseconds above 0.`);
    this.log = new RunLog(storage, {
      run: (run) => this.emit('run', run),
      error: (error) => this.emit('error', error),
    });
    this.home = {
      clock,
      runner: missions,
      active: this.active,
      record: (run) => this.log.record(run),
      cameDue: (run) => this.expire(run),
      left: (run) => {
        this.active.delete(run);
        this.expire(run);
      },
    };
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
   * Begins to run schedules; with `onRequestOnly`, none by the calendar. A run that an earlier process left goes on when
   * its mission is resumed.
   */
  start({ onRequestOnly = false }: { readonly onRequestOnly?: boolean } = {}): this {
    if (this.state === 'started') return this;
    this.state = 'started';
    const taken = new Set([...this.active].map(({ run }) => run.id));
    for (const run of this.log.cutOff()) if (!taken.has(run.id)) this.takeUp(run);
    for (const schedule of this.list()) this.delay(schedule);
    if (!onRequestOnly) this.agenda.start();
    return this;
  }

  /** Starts nothing more, interrupts every run, and resolves when their missions have stopped. */
  async stop(): Promise<void> {
    this.state = 'stopped';
    this.agenda.stop();
    await this.stopRuns((run) => !run.isLeftOver, { status: 'INTERRUPTED', reason: 'The scheduler was stopped.' });
  }

  /** @internal For executors that are being suspended, and keep the runs' missions. A cleanup may still ask for a delayed one. */
  suspend(): void {
    this.state = 'suspended';
    this.agenda.stop();
  }

  /** When the given schedule is next due, or which of all is. Undefined if none has a time. */
  next(schedule?: string): NextSchedule | undefined {
    const id = schedule === undefined ? undefined : this.get(schedule).id;
    const now = this.clock.date();
    let first = this.agenda.upcoming(id);
    for (const { schedule, run, deadline } of this.delayed.values()) {
      const date = deadline === undefined ? run.dueAt : now + deadline - this.clock.now();
      if ((id === undefined || id === schedule.id) && date < (first?.date ?? Infinity)) first = { schedule, date };
    }
    return first && { schedule: first.schedule, dueAt: first.date, timeToStartMs: Math.max(0, first.date - now) };
  }

  /**
   * Runs a schedule after the delay, even if it is disabled. Its rules for overlap, battery and timeout hold. If a run
   * with this `id` was made already, that is given, and none starts.
   */
  runNow(
    schedule: string,
    { delayMs = 0, id = crypto.randomUUID() }: { readonly delayMs?: number; readonly id?: string } = {},
  ): ScheduleRunHandle {
    const found = this.get(schedule);
    this.assertNotEmpty(found);
    if (!(Number.isFinite(delayMs) && delayMs >= 0))
      throw new RangeError(`delayMs is ${showValue(delayMs)}. Give milliseconds from 0.`);
    if (this.state !== 'started')
      throw InputError.at({ file: 'schedule' }, 'not-started', 'The scheduler is not running. Start it.');
    const active = [...this.active].find(({ run }) => run.id === id);
    const ended = active ? undefined : this.log.get(id);
    if (ended) return { id, accepted: Promise.resolve(), result: Promise.resolve(ended), cancel() {} };
    const run = { ...newRun(found, 'request', this.clock.date() + delayMs), id };
    return this.handleOf(active ?? this.begin(new ActiveRun(run, found, this.home), delayMs));
  }

  /** Runs the enabled schedules that wait for this event or topic. Their missions get the payload. */
  trigger(name: string, payload?: unknown): ScheduleRunHandle[] {
    const listens = ({ enabled, when }: Schedule) =>
      enabled && ((when.mode === 'event' && when.event === name) || (when.mode === 'topic' && when.topic === name));
    return (this.state === 'started' ? this.list().filter(listens) : []).map((schedule) => {
      const run = newRun(schedule, 'trigger', this.clock.date());
      return this.handleOf(this.begin(new ActiveRun(run, schedule, this.home, payload)));
    });
  }

  /** Cancels a schedule's runs, waiting or under way, or only the one with the id `run`. It resolves when they have stopped. */
  cancel(schedule: string, { run: only }: { readonly run?: string } = {}): Promise<void> {
    const id = [...this.active].some((run) => run.schedule.id === schedule) ? schedule : this.get(schedule).id;
    return this.stopRuns(({ schedule, run }) => schedule.id === id && run.id === (only ?? run.id), CANCELED);
  }

  /** The latest runs, the newest first, with those that were skipped or missed. */
  runs(): ScheduleRun[] {
    return this.log.list();
  }

  /** @internal */
  protected edited(put: readonly StoredSchedule[], removed: readonly string[]): void {
    this.agenda.update(put, removed);
    for (const id of removed) this.log.forget(id);
    const touched = new Set([...removed, ...put.map(({ schedule }) => schedule.id)]);
    const off = new Set<ActiveRun>();
    for (const run of this.active) {
      const { id, when } = run.schedule;
      if (run.hasBegun || !touched.has(id)) continue;
      const schedule = this.entries.get(id)?.schedule;
      const isDelayed = this.delayed.get(id) === run;
      const isRetimed = isDelayed && JSON.stringify(when) !== JSON.stringify(schedule?.when);
      if (isWanted(run.run, schedule) && !isRetimed) run.schedule = schedule;
      else off.add(run);
      if (isDelayed && off.has(run)) this.delayed.delete(id);
    }
    if (off.size > 0) this.alsoAwait(this.stopRuns((run) => off.has(run), UNWANTED));
    for (const { schedule } of put) this.delay(schedule);
  }

  private begin(run: ActiveRun, delayMs = 0, ledger?: Promise<void>): ActiveRun {
    this.active.add(run);
    run.begin(delayMs, ledger);
    this.alsoAwait(run.stored);
    return run;
  }

  private handleOf(active: ActiveRun): ScheduleRunHandle {
    const cancel = () => void active.stop(CANCELED).catch((error) => this.emit('error', error));
    return { id: active.run.id, accepted: active.stored, result: active.result, cancel };
  }

  /** The last goes first, so that none starts in the place of another. */
  private async stopRuns(chosen: (run: ActiveRun) => boolean, outcome: Outcome): Promise<void> {
    const runs = [...this.active].filter(chosen).reverse();
    await Promise.all(runs.map((run) => run.stop(outcome)));
  }

  /** A transient schedule is a delayed run, which is stored and waits in its executor's queue from the start. */
  private delay(schedule: Schedule): void {
    const { id, when, enabled } = schedule;
    if (when.mode !== 'transient' || !enabled || this.state === 'stopped' || this.delayed.has(id)) return;
    const delayMs = when.delay * 1000;
    const run = new ActiveRun(newRun(schedule, 'time', Math.round(this.clock.date() + delayMs)), schedule, this.home);
    this.delayed.set(id, run);
    this.begin(run, delayMs);
  }

  private expire(run: ActiveRun): void {
    const { id } = run.schedule;
    if (this.delayed.get(id) !== run) return;
    this.delayed.delete(id);
    this.entries.delete(id);
    this.emit('change', undefined);
  }

  private takeUp({ schedule: asItWas, ...run }: StoredRun): void {
    const current = this.entries.get(run.scheduleId)?.schedule;
    // Format 1 kept no list with a run, so the schedule's own has to fit.
    const schedule = asItWas ?? (current?.missions[run.position ?? -1] === run.mission ? current : undefined);
    const active = schedule && new ActiveRun(run, schedule, this.home);
    if (!active || !adopts(active)) {
      const isFinal = !asItWas && !isUnfinished(run);
      const missed = { ...run, status: 'MISSED', reason: 'The process ended before its turn.' } as const;
      if (!isFinal) void this.log.record(run.startedAt === undefined ? missed : interrupted(run));
      return;
    }
    this.active.add(active);
    if (active.hasBegun) return;
    if (isTransient(schedule)) this.awaitAgain(active);
    else if (isWanted(run, current)) active.schedule = current;
    else active.stop(UNWANTED).catch((error) => this.emit('error', error));
  }

  /** A transient schedule is not stored, so its run brings it back. */
  private awaitAgain(active: ActiveRun): void {
    const { schedule, run, isDue } = active;
    if (isDue || run.cause !== 'time') return;
    this.delayed.set(schedule.id, active);
    this.entries.set(schedule.id, { schedule, ledger: { since: run.dueAt, spans: [] } });
  }

  private comeDue(verdicts: readonly DueSchedule[]): void {
    const put = verdicts.map(({ schedule, ledger }) => ({ schedule, ledger }));
    for (const stored of put) this.entries.set(stored.schedule.id, stored);
    const ledger = this.log.write({ put });
    for (const { schedule, missed } of verdicts) {
      if (missed)
        void this.log.record({ ...newRun(schedule, 'time', missed[1]), status: 'MISSED', reason: whyMissed(missed) });
    }
    for (const { schedule, due } of verdicts) {
      if (due !== undefined) this.begin(new ActiveRun(newRun(schedule, 'time', due), schedule, this.home), 0, ledger);
    }
  }
}

/** Whether a run that has not begun still should. */
function isWanted({ cause }: ScheduleRun, schedule: Schedule | undefined): schedule is Schedule {
  return schedule !== undefined && (schedule.enabled || cause === 'request');
}

/** False too if its executor is gone. */
function adopts(run: ActiveRun): boolean {
  try {
    return run.adopt();
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function newRun({ id, name }: Schedule, cause: ScheduleRun['cause'], dueAt: number): ScheduleRun {
  return { id: crypto.randomUUID(), scheduleId: id, scheduleName: name, cause, dueAt, status: 'WAITING' };
}

function whyMissed([first, last]: readonly [number, number]): string {
  const earlier = first < last ? `, as did those from ${new Date(first).toISOString()} on` : '';
  return `Its time passed while the scheduler was off or the clock jumped${earlier}.`;
}
