import type { Clock, Timer } from '../../tree/clock.js';
import { isDone, nextOpen, type ScheduleLedger, withRun } from './ledger.js';
import { latestOf, occurrencesOf } from './occurrences.js';
import type { Schedule } from './schedule.js';
import type { StoredSchedule } from './storage.js';
import type { Occurrences } from './wall-times.js';

/** A schedule whose time has come. */
export interface DueSchedule extends StoredSchedule {
  /** The date of the run to make, if any. The ledger already has it. */
  readonly due?: number;
  /** The first and last date of the runs that are passed over. */
  readonly missed?: readonly [number, number];
}

export interface AgendaOptions {
  readonly clock: Clock;
  readonly earliestAt: number;
  readonly dateCheckMs: number;
  readonly onDue: (due: DueSchedule[]) => void;
}

interface Appointment {
  readonly schedule: Schedule;
  readonly next: Occurrences;
  ledger: ScheduleLedger;
  /** A date. */
  due: number;
}

/** A date that differs from the elapsed time by more than this has been set. */
const JUMP_MS = 50;
/** No timer is exact, so a run is never missed by less. */
const LEAST_GRACE_MS = 2000;

/** Knows when each enabled schedule is next due by the calendar, and waits for the first with one timer. */
export class Agenda {
  private readonly appointments = new Map<string, Appointment>();
  private first?: Appointment;
  private firstIsKnown = true;
  private timer?: Timer;
  private running = false;
  private lastDate: number;
  private lastTime: number;

  constructor(private readonly options: AgendaOptions) {
    [this.lastDate, this.lastTime] = [options.clock.date(), options.clock.now()];
  }

  get clockIsSet(): boolean {
    return this.options.clock.date() >= this.options.earliestAt;
  }

  start(): void {
    this.running = true;
    this.arm();
  }

  stop(): void {
    this.running = false;
    this.timer?.cancel();
  }

  /** Takes new versions of schedules. */
  update(put: readonly StoredSchedule[], remove: readonly string[]): void {
    this.followJump();
    for (const id of remove) this.drop(id);
    for (const { schedule, ledger } of put) {
      this.drop(schedule.id);
      const next = schedule.enabled && occurrencesOf(schedule.when);
      if (!next) continue;
      const appointment = { schedule, ledger, next, due: Infinity };
      this.reckon(appointment);
      this.appointments.set(schedule.id, appointment);
      if (appointment.due < (this.first?.due ?? Infinity)) this.first = appointment;
    }
    this.arm();
  }

  /** The next date of one schedule, or of the first of all. A run that will only be found missed does not count. */
  upcoming(id?: string): { schedule: Schedule; date: number } | undefined {
    this.followJump();
    const now = this.options.clock.date();
    const first = id === undefined ? this.earliest() : this.appointments.get(id);
    let best = first && { schedule: first.schedule, date: first.due };
    if (first && first.due < now) {
      best = undefined;
      for (const appointment of id === undefined ? this.appointments.values() : [first]) {
        const { schedule, next, ledger, due } = appointment;
        const isMissed = due < now && this.verdictOn(appointment, now).due === undefined;
        const date = isMissed ? nextOpen(ledger, next, now) : Math.max(due, now);
        if (date < (best?.date ?? Infinity)) best = { schedule, date };
      }
    }
    return best && best.date < Infinity ? best : undefined;
  }

  private drop(id: string): void {
    const appointment = this.appointments.get(id);
    this.appointments.delete(id);
    if (appointment && appointment === this.first) this.firstIsKnown = false;
  }

  private earliest(): Appointment | undefined {
    if (!this.firstIsKnown) {
      this.first = undefined;
      for (const appointment of this.appointments.values()) {
        if (appointment.due < (this.first?.due ?? Infinity)) this.first = appointment;
      }
      this.firstIsKnown = true;
    }
    return this.first;
  }

  private reckon(appointment: Appointment): void {
    const { clock, earliestAt } = this.options;
    const { next, ledger } = appointment;
    const now = clock.date();
    // Nothing can have been missed since a date that was false.
    const since = ledger.since < earliestAt || ledger.since > now ? now - LEAST_GRACE_MS : ledger.since;
    appointment.due = this.clockIsSet ? nextOpen(ledger, next, since) : Infinity;
  }

  private followJump(): void {
    const { clock, earliestAt } = this.options;
    const [date, time] = [clock.date(), clock.now()];
    const jumped = Math.abs(date - this.lastDate - (time - this.lastTime)) > JUMP_MS;
    const wasSet = this.lastDate >= earliestAt;
    [this.lastDate, this.lastTime] = [date, time];
    if (!jumped && wasSet === this.clockIsSet) return;
    for (const appointment of this.appointments.values()) this.reckon(appointment);
    this.firstIsKnown = false;
    this.arm();
  }

  private arm(): void {
    this.timer?.cancel();
    if (!this.running || this.appointments.size === 0) return;
    const { clock, dateCheckMs } = this.options;
    const delay = Math.min((this.earliest()?.due ?? Infinity) - clock.date(), dateCheckMs);
    if (delay < Infinity) this.timer = clock.setTimer(delay, () => this.wake());
  }

  private wake(): void {
    this.followJump();
    const now = this.options.clock.date();
    const verdicts: DueSchedule[] = [];
    if ((this.earliest()?.due ?? Infinity) <= now) {
      const due = [...this.appointments.values()].filter((appointment) => appointment.due <= now);
      for (const appointment of due.sort((a, b) => a.due - b.due)) {
        const verdict = this.verdictOn(appointment, now);
        verdicts.push(verdict);
        appointment.ledger = verdict.ledger;
        appointment.due = nextOpen(verdict.ledger, appointment.next, now);
      }
      this.firstIsKnown = false;
    }
    this.arm();
    if (verdicts.length > 0) this.options.onDue(verdicts);
  }

  /** Of all the runs that are due, only the latest can still be made. */
  private verdictOn({ schedule, ledger, next, due }: Appointment, now: number): DueSchedule {
    const latest = latestOf(next, due, now);
    const inTime = schedule.missed === 'run' || now - latest <= Math.max(schedule.grace * 1000, LEAST_GRACE_MS);
    if (!inTime || isDone(ledger, latest))
      return { schedule, ledger: { ...ledger, since: latest }, missed: [due, latest] };
    const missed = latest > due ? ([due, latestOf(next, due, latest - 1)] as const) : undefined;
    return { schedule, ledger: withRun(ledger, next, latest), due: latest, missed };
  }
}
