import type { Digest } from './digest.js';
import { Zone } from './zone.js';

/**
 * How closely a search follows time. With `none`, any timer may be the next. With `timers`, they come in an order that
 * their lengths allow, and a beat at any moment. With `beats`, those are punctual too. Each allows all that the next does.
 */
export type Timing = 'none' | 'timers' | 'beats';

/** Something that is bound to happen, unless it is called off. Times are in microseconds from when it was set. */
export interface Due {
  /** Names it in every state. */
  readonly id: number;
  readonly least: number;
  readonly most: number;
  /** A deadline has passed for any tick that comes at its time. A watch belongs to an expectation. */
  readonly kind: 'call' | 'stop' | 'deadline' | 'event' | 'beat' | 'watch';
  /** Whether a pause holds it. */
  readonly heedsPause?: boolean;
  /** The number of the step that set it. It decides nothing. */
  readonly setIn: number;
  happen(): void;
}

/** All that an agenda holds. None of it is changed in place. */
export interface AgendaState {
  /** In the order of their ids. */
  readonly dues: readonly Due[];
  readonly zone: Zone;
  readonly isPaused: boolean;
  /** The number of the last step, from 0. */
  readonly step: number;
}

export const microsecondsOf = (ms: number): number => Math.round(ms * 1000);

/** What is due in a mission whose clock stands still. */
export class Agenda {
  state: AgendaState = { dues: [], zone: Zone.NOW, isPaused: false, step: -1 };

  constructor(readonly timing: Timing) {}

  /** Those that can come next. */
  get open(): readonly Due[] {
    const { dues, isPaused } = this.state;
    return isPaused ? dues.filter(({ heedsPause }) => !heedsPause) : dues;
  }

  has(id: number): boolean {
    return this.state.dues.some((due) => due.id === id);
  }

  set(given: Omit<Due, 'setIn'>): void {
    this.drop(given.id);
    const { dues, zone, isPaused, step } = this.state;
    const due = { ...given, setIn: step };
    this.state = {
      dues: [...dues, due].sort((a, b) => a.id - b.id),
      zone: this.isTimed(due) && !(isPaused && due.heedsPause) ? zone.with(due.id, due.least, due.most) : zone,
      isPaused,
      step,
    };
  }

  drop(id: number): void {
    const { state } = this;
    if (this.has(id))
      this.state = { ...state, dues: state.dues.filter((due) => due.id !== id), zone: state.zone.without(id) };
  }

  /** Goes to the moment of the next step, which may be that of something due. False if there is no such moment. */
  advance(isUrgent: boolean, to: Due | 'tick' | undefined): boolean {
    let zone: Zone | undefined = this.state.zone;
    if (zone.ids.length > 0) {
      if (!isUrgent) zone = zone.later();
      if (typeof to === 'object') zone = zone.whenDue(to.id);
      if (to === 'tick' || to?.kind === 'beat') {
        for (const { id, kind } of this.state.dues) if (kind === 'deadline') zone = zone?.whenAhead(id);
      }
    }
    if (!zone) return false;
    this.state = { ...this.state, zone, step: this.state.step + 1 };
    if (typeof to === 'object') this.drop(to.id);
    return true;
  }

  /** A zone cannot hold a timer still. So after a pause, any part of its length may be left. */
  setPaused(isPaused: boolean): void {
    if (isPaused === this.state.isPaused) return;
    let { zone } = this.state;
    for (const due of this.state.dues) {
      if (due.heedsPause && this.isTimed(due)) zone = isPaused ? zone.without(due.id) : zone.with(due.id, 0, due.most);
    }
    this.state = { ...this.state, zone, isPaused };
  }

  identify(digest: Digest): void {
    const { dues, zone } = this.state;
    digest.word(dues.length);
    for (const { id, most, heedsPause } of dues) {
      digest.word(id);
      if (heedsPause && this.timing !== 'none') digest.number(most);
    }
    for (const id of zone.ids) digest.word(id);
    // Adding 0 makes one number of 0 and -0.
    for (const bound of zone.bounds) digest.number(bound + 0);
  }

  private isTimed({ least, most }: Due): boolean {
    return this.timing !== 'none' && (least > 0 || most < Infinity);
  }
}

/** The ids of what is due. Those of a node follow from its uid. */
export const DueId = {
  tick: 0,
  event: 1,
  resume: 2,
  watch: (index: number): number => -1 - index,
  call: (uid: number): number => uid * 64,
  stop: (uid: number): number => uid * 64 + 1,
  cleanup: (uid: number): number => uid * 64 + 2,
  deadline: (uid: number, field: number): number => uid * 64 + 3 + field,
} as const;
