import { Emitter } from '../../mission/emitter.js';
import { errorAt, InputError, type Place } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import { checkData } from '../../text/read-yaml.js';
import { didYouMean } from '../../text/suggest.js';
import type { Clock } from '../../tree/clock.js';
import { type Declaring, declaring } from './declared-schedules.js';
import { isTransient, type Schedule, type ScheduleRun, type ScheduleSettings } from './schedule.js';
import { settingsSchema } from './schedule-schema.js';
import { type ScheduleChange, type ScheduleStorage, type StoredSchedule, writeInBackground } from './storage.js';
import { decodeSchedules, encodeSchedules, MOST_SCHEDULES } from './transfer.js';

/** What a scheduler tells its listeners. */
export interface SchedulerEvents {
  /** A schedule was added, changed or deleted. */
  change: undefined;
  /** A run changed its status or its mission. */
  run: ScheduleRun;
  /** Storage failed where there was no caller to tell. */
  error: unknown;
}

const HERE = { file: 'schedule' };
/** Begins the id of a schedule that a host's file gives none. */
const DECLARED = 'file:';

/**
 * The schedules, and every way to edit them. A schedule is named by its id or, if no other has it, by its name.
 * An edit is stored whole before it returns, or it throws and changes nothing; an `InputError` says what was wrong.
 */
export abstract class ScheduleBook extends Emitter<SchedulerEvents> {
  /** @internal */
  protected readonly entries: Map<string, StoredSchedule>;

  /** Within `edit`: the writes that it has begun. */
  private pending: Promise<unknown>[] | undefined;

  /** @internal */
  protected constructor(
    /** @internal */
    protected readonly clock: Clock,
    /** @internal */
    protected readonly storage: ScheduleStorage,
    private readonly hasMission: (mission: string, schedule: Schedule) => boolean,
  ) {
    super();
    this.entries = new Map(storage.load().map((stored) => [stored.schedule.id, stored]));
  }

  /** @internal Called after each edit, once it is stored. */
  protected abstract edited(put: readonly StoredSchedule[], removed: readonly string[]): void;

  /**
   * Makes the edits, and starts the runs, of `work` without waiting for the disk, so that no mission is held up. They
   * show at once. If `stored` rejects, they have been taken back.
   */
  edit<T>(work: () => T): { readonly value: T; readonly stored: Promise<unknown> } {
    const outer = this.pending;
    const pending: Promise<unknown>[] = [];
    this.pending = pending;
    try {
      const value = work();
      const stored = this.clock.hold(Promise.all(pending));
      stored.catch(() => {});
      return { value, stored };
    } finally {
      this.pending = outer;
    }
  }

  /** In the order in which they were added. */
  list(): Schedule[] {
    return [...this.entries.values()].map(({ schedule }) => schedule);
  }

  /** @throws InputError if there is none, or several have that name. */
  get(schedule: string): Schedule {
    const byId = this.entries.get(schedule);
    if (byId) return byId.schedule;
    const named = this.list().filter(({ name }) => name === schedule);
    if (named.length === 1) return named[0];
    if (named.length > 1) {
      const message = `${named.length} schedules are called "${schedule}". Give an id, such as ${named[0].id}.`;
      throw InputError.at(HERE, 'ambiguous-schedule', message);
    }
    const names = this.list().map(({ name }) => name);
    throw InputError.at(HERE, 'unknown-schedule', `There is no schedule "${schedule}".${didYouMean(schedule, names)}`);
  }

  /** Gives the schedule with its id and all its defaults. */
  create(settings: ScheduleSettings): Schedule {
    if (this.entries.size >= MOST_SCHEDULES) {
      throw InputError.at(HERE, 'too-many', `There are already ${MOST_SCHEDULES} schedules. Delete some.`);
    }
    return this.save(crypto.randomUUID(), settings);
  }

  /** Changes the given settings and keeps the rest. `when` is replaced as a whole. */
  update(schedule: string, changes: Partial<ScheduleSettings>): Schedule {
    const { id, ...settings } = this.get(schedule);
    const given = Object.entries(changes).filter(
      ([key, value]) => value !== undefined && !(key === 'id' && value === id),
    );
    return this.save(id, { ...settings, ...Object.fromEntries(given) });
  }

  /** A copy under another name, which is enabled if the original is. */
  clone(schedule: string, name: string): Schedule {
    const { id: _, ...settings } = this.get(schedule);
    return this.create({ ...settings, name });
  }

  /** An empty schedule cannot be enabled. */
  enable(schedule: string, enabled = true): Schedule {
    if (enabled) this.assertNotEmpty(this.get(schedule));
    return this.update(schedule, { enabled });
  }

  /** A run that is under way goes on; `cancel` stops it. */
  delete(schedule: string): void {
    this.commit([], [this.get(schedule).id]);
  }

  deleteAll(): void {
    this.commit([], [...this.entries.keys()]);
  }

  /** Positions count from 0. With none, or one outside the list, the mission goes last. */
  addMission(schedule: string, mission: string, position = -1): Schedule {
    const { missions } = this.get(schedule);
    return this.update(schedule, {
      missions: missions.toSpliced(position >= 0 ? position : missions.length, 0, mission),
    });
  }

  /** Given a name, removes all its copies; given a position, that one mission. */
  removeMission(schedule: string, mission: string | number): Schedule {
    const { name, missions } = this.get(schedule);
    const kept = missions.filter((other, position) => other !== mission && position !== mission);
    if (kept.length < missions.length) return this.update(schedule, { missions: kept });
    const missing = typeof mission === 'number' ? `at position ${mission}; positions count from 0` : `"${mission}"`;
    throw InputError.at(HERE, 'unknown-mission', `"${name}" has no mission ${missing}.`);
  }

  /** Takes a mission that has left the library out of every schedule. */
  forgetMission(mission: string): void {
    const users = this.list().filter(({ missions }) => missions.includes(mission));
    const changed = users.map((user) => ({ ...user, missions: user.missions.filter((other) => other !== mission) }));
    if (changed.length > 0) this.commit(changed, []);
  }

  /** All but the transient schedules, as base64. */
  export(): string {
    return encodeSchedules(this.list().filter((schedule) => !isTransient(schedule)));
  }

  /** Replaces every schedule by those of an export, or of the same data as JSON or YAML. All or nothing. */
  import(data: string, { file = 'import' }: { readonly file?: string } = {}): Schedule[] {
    const { schedules, placeOf } = decodeSchedules(data, file);
    this.assertMissionsExist(schedules, (index, position) => placeOf([index, 'missions', position]));
    this.commit(schedules, [...this.entries.keys()]);
    return this.list();
  }

  /**
   * @internal Brings in the schedules of a host's file, and drops those that have left it. Gives the names of both. An
   * entry may name a mission that `isDeleted` by a person: that is no mistake of the file's.
   */
  declare(text: string, file: string, isDeleted: (mission: string) => boolean): { taken: string[]; dropped: string[] } {
    const { schedules, statedEnabled, placeOf } = decodeSchedules(text, file, ({ name }) => `${DECLARED}${name}`);
    const transient = schedules.findIndex(isTransient);
    if (transient >= 0) {
      const message = 'A transient schedule would run again at every start. Choose another mode.';
      throw InputError.at(placeOf([transient, 'when']), 'bad-value', message);
    }
    const declared = this.storage.declarations?.() ?? new Map<string, never>();
    this.assertMissionsExist(
      schedules,
      (index, position) => placeOf([index, 'missions', position]),
      (mission, { id }) =>
        isDeleted(mission) || (declared.has(id) && (declared.get(id)?.missions?.includes(mission) ?? true)),
    );
    const entries = schedules.map((schedule, index) => ({ schedule, stated: statedEnabled[index] }));
    const { put, remove, declarations } = declaring(entries, file, declared, (id) => this.entries.get(id)?.schedule);
    const dropped = remove.map((id) => this.get(id).name);
    if (declarations.size > 0) this.commit(put, remove, declarations);
    return { taken: put.map(({ name }) => name), dropped };
  }

  /** @internal Has the `edit` that is under way, if any, wait for this too. */
  protected alsoAwait(write: Promise<unknown>): void {
    write.catch(() => {});
    this.pending?.push(write);
  }

  /** @internal */
  protected assertNotEmpty({ name, missions }: Schedule): void {
    if (missions.length === 0) throw InputError.at(HERE, 'empty-schedule', `"${name}" has no missions. Add one first.`);
  }

  private save(id: string, settings: unknown): Schedule {
    const schedule = { id, ...checkData(settings, settingsSchema, HERE) };
    const had = this.entries.get(id)?.schedule.missions ?? [];
    this.assertMissionsExist(
      [schedule],
      () => HERE,
      (mission) => had.includes(mission),
    );
    return this.commit([schedule], [])[0].schedule;
  }

  private assertMissionsExist(
    schedules: Schedule[],
    placeOf: (index: number, position: number) => Place,
    isSpared: (mission: string, schedule: Schedule) => boolean = () => false,
  ): void {
    const problems = schedules.flatMap((schedule, index) =>
      schedule.missions.flatMap((mission, position) => {
        if (this.hasMission(mission, schedule) || isSpared(mission, schedule)) return [];
        return errorAt(
          placeOf(index, position),
          'unknown-mission',
          `The library has no mission "${mission}". Add it first.`,
        );
      }),
    );
    throwProblems(problems);
  }

  private commit(
    schedules: readonly Schedule[],
    removed: readonly string[],
    declarations?: Declaring['declarations'],
  ): StoredSchedule[] {
    const put = schedules.map((given): StoredSchedule => {
      const schedule = frozen({ ...given, enabled: given.enabled && given.missions.length > 0 });
      const old = this.entries.get(schedule.id);
      const goesOn = old?.schedule.enabled && JSON.stringify(old.schedule.when) === JSON.stringify(schedule.when);
      const since = goesOn ? old.ledger.since : this.clock.date() - 1;
      return { schedule, ledger: { since, spans: old?.ledger.spans ?? [] } };
    });
    const lasting = put.filter(({ schedule }) => !isTransient(schedule));
    const leaving = [...removed, ...schedules.filter(isTransient).map(({ id }) => id)];
    const remove = leaving.filter((id) => this.entries.has(id) && !isTransient(this.get(id)));
    if (lasting.length + remove.length > 0 || declarations) this.store({ remove, put: lasting, declarations });
    this.show(put, removed);
    return put;
  }

  private store(change: ScheduleChange & Required<Pick<ScheduleChange, 'put' | 'remove'>>): void {
    if (!this.pending || !this.storage.writeInBackground) {
      this.storage.write(change);
      return;
    }
    const ids = new Set([...change.remove, ...change.put.map(({ schedule }) => schedule.id)]);
    const takeBack = (error: unknown): never => {
      const stored = this.storage.load().filter(({ schedule }) => ids.has(schedule.id));
      this.show(stored, [...ids]);
      throw error;
    };
    this.alsoAwait(writeInBackground(this.storage, change).catch(takeBack));
  }

  private show(put: readonly StoredSchedule[], removed: readonly string[]): void {
    for (const id of removed) this.entries.delete(id);
    for (const stored of put) this.entries.set(stored.schedule.id, stored);
    this.edited(put, removed);
    this.emit('change', undefined);
  }
}

function frozen(schedule: Schedule): Schedule {
  Object.freeze(schedule.missions);
  Object.freeze(schedule.when);
  return Object.freeze(schedule);
}
