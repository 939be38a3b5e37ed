import type { Profile } from '../../run/profiles.js';
import type { TimedEvent } from '../../scenario/scenario.js';
import type { LeafResult } from '../../scenario/scenario-data.js';
import type { Due } from './agenda.js';
import type { CallWay } from './calls.js';

/** One step of a path. */
export interface TracedStep {
  /** What came due in it. Otherwise it is a tick, or comes from outside. */
  readonly due: Due | undefined;
  readonly isTick: boolean;
  /** What was due before it. */
  readonly ahead: readonly Due[];
  /** What the mission had asked for: a tick before any time passes, or one at the next beat. */
  readonly isUrgent: boolean;
  readonly wantsBeat: boolean;
  readonly wasPaused: boolean;
  /** What a scenario must do at this point. */
  event?: Pick<TimedEvent, 'set' | 'do'>;
}

/** One call of a stand-in. Its moments are numbers of steps. */
export interface TracedCall {
  readonly profile: Profile;
  readonly way: CallWay;
  readonly calledIn: number;
  begunIn?: number;
  endedIn?: number;
  /** A pause may halt it many times. */
  readonly stops: { readonly haltedIn: number; stoppedIn?: number }[];
  result?: LeafResult;
  outputs?: Readonly<Record<string, unknown>>;
}

/** What happened on one path, as far as a scenario needs it to do the same. */
export class Trace {
  readonly steps: TracedStep[] = [];
  readonly calls: TracedCall[] = [];
  /** The first values of the keys that were open. */
  readonly inputs: Record<string, unknown> = {};

  get now(): number {
    return this.steps.length - 1;
  }

  called(profile: Profile, way: CallWay): void {
    this.calls.push({ profile, way, calledIn: this.now, stops: [] });
  }

  lastCallOf(profile: Profile): TracedCall | undefined {
    return this.calls.findLast((call) => call.profile === profile);
  }

  did(event: TracedStep['event']): void {
    this.steps[this.now].event = event;
  }
}
