import type { Status } from '../../tree/status.js';
import type { PlannedCall } from '../run/planned-call.js';
import type { Profile } from '../run/profiles.js';
import type { RunObserver } from '../run/rehearsal-run.js';
import type { TrackedNode } from '../run/tracked-node.js';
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
  readonly hangs: boolean;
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
function canGoWrong({ isRobotLeaf, hasCode, isCondition, type }: Profile): boolean {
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
export class Scout implements RunObserver {
  readonly openings: Deviation[] = [];
  /** Whether the leaf of the last fault was called again, so that a lasting fault would be another case. */
  mightLast = false;
  wasImpatient = false;
  private readonly calls = new Map<TrackedNode, Calls>();
  private readonly entriesOf = new Map<TrackedNode, number>();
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
  private hanging: TrackedNode | undefined;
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

  called(tracked: TrackedNode, plan: PlannedCall, status: Status, time: number): void {
    const { last } = this;
    if (plan.result === 'hang') this.hanging = tracked;
    if (typeof last === 'object' && last.profile.label.uid === tracked.node.uid && this.isOpen) this.mightLast = true;
    if (this.takesFault && canGoWrong(tracked.profile)) this.findFaults(tracked, plan, status, time);
    if (last !== undefined && plan.fault === last && !this.isOpen) this.open(time);
  }

  recorded({ elapsedMs: time, event }: TimelineEntry, tracked: TrackedNode | undefined): void {
    if (time > this.lastEntryAt) {
      this.passTo(time);
      this.isFresh = false;
    }
    this.entries++;
    if (event === 'cancel') this.takesCancel = false;
    if (event === 'cancel' && time === this.last) this.open(time);
    const earlier = (tracked && this.entriesOf.get(tracked)) ?? 0;
    if (tracked && (event === 'success' || event === 'failure' || event === 'stopped' || event === 'log')) {
      this.entriesOf.set(tracked, earlier + 1);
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

  private findFaults(tracked: TrackedNode, plan: PlannedCall, status: Status, time: number): void {
    const { profile } = tracked;
    const calls = this.count(tracked, time);
    const isAnswer = (profile.isCondition || profile.isGuard) && status !== 'RUNNING';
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
      this.openings.push({ profile, selector: selectorOf(profile), result, at, call, lasting: false });
    if (isAnswer) add(status === 'SUCCESS' ? 'failure' : 'success');
    if (isAnswer || plan.fault) return;
    if (status !== 'FAILURE' && plan.result !== 'failure') add('failure');
    if (this.bounds.hangs && plan.takesMs > 0 && plan.result !== 'hang') add('hang');
  }

  private count(tracked: TrackedNode, time: number): Calls {
    const calls = this.calls.get(tracked) ?? { total: 0, millisecond: 0, inMillisecond: 0, openings: 0, entries: -1 };
    if (calls.total++ === 0) this.calls.set(tracked, calls);
    calls.inMillisecond = Math.floor(time) === calls.millisecond ? calls.inMillisecond + 1 : 1;
    calls.millisecond = Math.floor(time);
    return calls;
  }
}

const selectors = new WeakMap<Profile, Selector>();

function selectorOf(profile: Profile): Selector {
  const selector = selectors.get(profile) ?? new Selector(`${profile.id}::${profile.label.uid}`);
  selectors.set(profile, selector);
  return selector;
}
