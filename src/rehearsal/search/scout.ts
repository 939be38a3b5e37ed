import type { Status } from '../../tree/status.js';
import type { Actor } from '../run/actor.js';
import type { Turn } from '../run/director.js';
import type { Onlooker } from '../run/performance.js';
import type { Role } from '../run/roles.js';
import type { Fault } from '../scenario/scenario.js';
import { Selector } from '../selector.js';
import { millisecondsOf } from '../time.js';
import type { TimelineEntry } from '../timeline.js';
import { cancelOf, type Deviation, faultsOf, type Trial } from './trial.js';

/** How many steps a rehearsal may go on with nothing new before it is taken to be in a loop. */
const PATIENCE = 300;

/** The same in ticks while a leaf hangs, for missions whose ticks cannot be left out. */
const PATIENCE_WITH_A_HANG = 300;

/** A cancel comes in the middle of a stretch in which nothing happens, but no later than this. */
const LATEST_CANCEL_MS = 500;

export interface SearchBounds {
  readonly maxFaults: number;
  readonly maxRounds: number;
  readonly cancels: boolean;
}

/** What a scout knows of the calls of one leaf. */
interface Calls {
  total: number;
  /** The whole millisecond of the last call, and how many calls it has had. */
  millisecond: number;
  inMillisecond: number;
  /** How many of them were openings, and how long the timeline was at the last of those. */
  openings: number;
  entries: number;
}

/** Real nodes that calculate, and change nothing outside the mission, are not made to fail. */
function canGoWrong({ isRobotLeaf, hasCode, isCondition, type }: Role): boolean {
  return isRobotLeaf && !(hasCode && !isCondition && type.pure && type.timing === 'instant');
}

function cancelTimeBetween(from: number, to: number): number {
  const middle = from + Math.min((to - from) / 2, LATEST_CANCEL_MS);
  return to - from >= 2 ? Math.floor(middle) : millisecondsOf(middle / 1000);
}

/**
 * Watches one rehearsal for its openings: the ways in which it could deviate once more. Only those after its last
 * deviation count, so that the search comes upon each set of deviations once.
 */
export class Scout implements Onlooker {
  readonly openings: Deviation[] = [];
  /** Whether the leaf of the last fault was called again, so that a lasting fault would be another case. */
  mightLast = false;
  wasImpatient = false;
  private readonly calls = new Map<Actor, Calls>();
  private readonly entriesOf = new Map<Actor, number>();
  private readonly last: Deviation | undefined;
  private readonly takesFault: boolean;
  private takesCancel: boolean;
  private isOpen: boolean;
  private entries = 0;
  private lastEntryAt = 0;
  /** Whether the last instant with entries had one of a node within its first rounds. */
  private isFresh = true;
  private hasNews = false;
  private stepsAtNews = 0;
  private hanging: Actor | undefined;
  private ticksInHang = 0;

  constructor(
    trial: Trial,
    private readonly bounds: SearchBounds,
    private readonly isPatient: boolean,
  ) {
    this.last = trial.at(-1);
    this.isOpen = this.last === undefined;
    this.takesFault = faultsOf(trial).length < bounds.maxFaults;
    this.takesCancel = bounds.cancels && cancelOf(trial) === undefined;
  }

  called(actor: Actor, turn: Turn, status: Status, time: number): void {
    const { last } = this;
    if (turn.result === 'hang') this.hanging = actor;
    if (typeof last === 'object' && last.role.label.uid === actor.node.uid && this.isOpen) this.mightLast = true;
    if (this.takesFault && canGoWrong(actor.role)) this.findFaults(actor, turn, status, time);
    if (last !== undefined && turn.fault === last && !this.isOpen) this.open(time);
  }

  recorded({ elapsedMs: time, event }: TimelineEntry, actor: Actor | undefined): void {
    if (time > this.lastEntryAt) {
      this.passTo(time);
      this.isFresh = false;
    }
    this.entries++;
    if (event === 'cancel') this.takesCancel = false;
    if (event === 'cancel' && time === this.last) this.open(time);
    const earlier = (actor && this.entriesOf.get(actor)) ?? 0;
    if (actor && (event === 'success' || event === 'failure' || event === 'stopped' || event === 'log')) {
      this.entriesOf.set(actor, earlier + 1);
    }
    if (earlier < this.bounds.maxRounds) this.isFresh = this.hasNews = true;
  }

  hasSeenEnough(steps: number): boolean {
    const isNew = this.hasNews || !this.isOpen;
    if (isNew) this.stepsAtNews = steps;
    this.ticksInHang = !isNew && this.hanging?.hangs && this.hanging.isUnderWay ? this.ticksInHang + 1 : 0;
    this.hasNews = false;
    const isStuck = steps - this.stepsAtNews > PATIENCE || this.ticksInHang > PATIENCE_WITH_A_HANG;
    this.wasImpatient = isStuck && !this.isPatient;
    return this.wasImpatient;
  }

  /** Time has passed up to here with nothing in the timeline. */
  passTo(time: number): void {
    if (this.isOpen && this.isFresh && this.takesCancel && time > this.lastEntryAt) {
      this.openings.push(cancelTimeBetween(this.lastEntryAt, time));
    }
    this.lastEntryAt = time;
  }

  private open(time: number): void {
    this.isOpen = this.isFresh = true;
    this.lastEntryAt = time;
  }

  private findFaults(actor: Actor, turn: Turn, status: Status, time: number): void {
    const { role } = actor;
    const calls = this.count(actor, time);
    const isAnswer = (role.isCondition || role.isGuard) && status !== 'RUNNING';
    const isEarly = (isAnswer ? calls.openings : calls.total - 1) < this.bounds.maxRounds;
    // A question that is asked at every beat is worth turning once for each thing that has happened.
    if (isAnswer ? calls.entries === this.entries || !(isEarly || this.isFresh) : !isEarly) return;
    calls.openings++;
    calls.entries = this.entries;
    if (!this.isOpen) return;

    // Ticks that change nothing are left out, so such a question's calls are told by their time.
    const byTime = isAnswer && calls.total > 1;
    const [at, call] = byTime ? [calls.millisecond, calls.inMillisecond] : [0, calls.total];
    const add = (result: Fault['result']): number =>
      this.openings.push({ role, selector: selectorOf(role), result, at, call, lasting: false });
    if (isAnswer) add(status === 'SUCCESS' ? 'failure' : 'success');
    if (isAnswer || turn.fault) return;
    if (status !== 'FAILURE' && turn.result !== 'failure') add('failure');
    if (turn.takesMs > 0 && turn.result !== 'hang') add('hang');
  }

  private count(actor: Actor, time: number): Calls {
    const calls = this.calls.get(actor) ?? { total: 0, millisecond: 0, inMillisecond: 0, openings: 0, entries: -1 };
    if (calls.total++ === 0) this.calls.set(actor, calls);
    calls.inMillisecond = Math.floor(time) === calls.millisecond ? calls.inMillisecond + 1 : 1;
    calls.millisecond = Math.floor(time);
    return calls;
  }
}

const selectors = new WeakMap<Role, Selector>();

function selectorOf(role: Role): Selector {
  const selector = selectors.get(role) ?? new Selector(`${role.id}::${role.label.uid}`);
  selectors.set(role, selector);
  return selector;
}
