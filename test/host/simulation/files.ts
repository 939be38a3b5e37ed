// The owner's files, and what the library and the schedules must hold after people's changes to both.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { missionOf } from '../../run-tree.js';
import { xmlOf } from './steps.js';

const MISSIONS = {
  a: { robot: 'r1', actions: [{ type: 'Move', takes: 900, stopsIn: 80 }, { type: 'Dose' }], hasValve: true },
  b: { robot: 'r1', actions: [{ type: 'Dose' }], hasLock: true },
  c: { robot: 'r2', actions: [{ type: 'Dose', takes: 400 }] },
};

export const noteXml = (mark: number) => missionOf(`<Sleep msec="${mark}"/>`);

/** A value of which a change that was never answered may or may not have been made. */
class Expected<T> {
  private values: T[];

  constructor(value: T) {
    this.values = [value];
  }

  may(value: T): void {
    this.values.push(value);
  }

  is(value: T): void {
    this.values = [value];
  }

  allows(wanted: T | ((value: T) => boolean)): boolean {
    return this.values.some((value) => (wanted instanceof Function ? wanted(value) : value === wanted));
  }

  toString(): string {
    return this.values.join(' or ');
  }
}

export class Files {
  /** The mission "note": the mark in its text, or 0 if it is deleted. */
  readonly note = new Expected(1);
  /** The schedule "other". */
  readonly other = new Expected<'enabled' | 'disabled' | 'deleted'>('enabled');
  private marks = 1;
  /** What the files hold that the host has not surely read. */
  private unread: { note?: number; schedules?: boolean } = {};

  constructor(
    private readonly folder: string,
    private readonly overlap: string,
  ) {
    mkdirSync(join(folder, 'missions'));
    for (const [name, plan] of Object.entries(MISSIONS))
      writeFileSync(join(folder, `missions/${name}.xml`), xmlOf(plan));
    writeFileSync(join(folder, 'missions/note.xml'), noteXml(1));
    this.writeSchedules();
    this.unread = {};
  }

  nextMark(): number {
    return ++this.marks;
  }

  writeNote(hasTypo: boolean): void {
    const mark = this.nextMark();
    writeFileSync(join(this.folder, 'missions/note.xml'), noteXml(mark).replace('Sleep', hasTypo ? 'Slep' : 'Sleep'));
    // With no mission to spare, a host takes even one that cannot run.
    this.unread.note = hasTypo ? -mark : mark;
  }

  /** Changes the timeout of "other", and never its key `enabled`. */
  writeSchedules(): void {
    const { overlap } = this;
    const schedules = [
      { name: 'go', missions: ['a', 'b', 'c'], when: { mode: 'event', event: 'go' }, overlap },
      { name: 'other', missions: ['c'], when: { mode: 'event', event: 'other' }, timeout: 1000 + this.nextMark() },
      { name: 'often', missions: ['b'], when: { mode: 'loop', at: '00:00:04', runs: 3, interval: 7 } },
    ];
    writeFileSync(join(this.folder, 'schedules.json'), JSON.stringify({ schedules }));
    this.unread.schedules = true;
  }

  /** The host begins to read the files. Gives what to call when it surely has. */
  reading(): () => void {
    const { note, schedules } = this.unread;
    if (note > 0 || (note < 0 && this.note.allows((value) => value <= 0))) this.note.may(note);
    if (schedules && this.other.allows('deleted')) this.other.may('enabled');
    return () => {
      if (note > 0) this.note.is(note);
      if (note > 0 && this.unread.note === note) this.unread.note = undefined;
    };
  }

  /** Gives what is wrong with the host's library and schedules. */
  mismatches({ store, scheduler }): string[] {
    const xml = store.library.get('note')?.xml;
    const note = xml ? Number(/msec="(\d+)/.exec(xml)[1]) * (xml.includes('Slep') ? -1 : 1) : 0;
    const schedule = scheduler.list().find(({ name }) => name === 'other');
    const other = schedule ? (schedule.enabled ? 'enabled' : 'disabled') : 'deleted';
    const wrong = [
      ...(this.note.allows(note) ? [] : [`the mission "note" is ${note}, and should be ${this.note}`]),
      ...(this.other.allows(other) ? [] : [`the schedule "other" is ${other}, and should be ${this.other}`]),
    ];
    this.note.is(note);
    this.other.is(other);
    if (note === this.unread.note) this.unread.note = undefined;
    this.unread.schedules = false;
    return wrong;
  }
}
