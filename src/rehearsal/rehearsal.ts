import type { MissionResult } from '../mission/result.js';
import type { Diagnostic } from '../text/diagnostic.js';
import type { NodeKind } from '../tree/definition.js';
import type { NodeLabel, TimelineEntry } from './timeline.js';

/** How a rehearsal ended: as its mission did, or UNFINISHED at a limit. */
export type RehearsalStatus = MissionResult['status'] | 'UNFINISHED';

/** A type of node whose own code did not run. */
export interface StandIn {
  readonly type: string;
  readonly kind: NodeKind;
  /**
   * Nothing is known of it; a `TreeNodesModel` describes it; it was named in `standIns`; it is a user's own, whose code
   * was not asked for; or the scenario scripts it.
   */
  readonly why: 'unknown' | 'model' | 'declared' | 'withheld' | 'scripted';
}

/** What became of one expectation. */
export interface Verdict {
  /** The sentence, as the scenario has it. */
  readonly expectation: string;
  /** `untested` means that its occasion never came, as with "whenever Grasp fails" when no Grasp failed. */
  readonly outcome: 'met' | 'broken' | 'untested';
  /** How it was broken. */
  readonly message?: string;
}

/** Where an UNFINISHED mission stood: in a node that goes round and round, or in a leaf that does not end. */
export interface Standstill {
  readonly kind: 'loop' | 'wait';
  readonly node: NodeLabel;
}

/** What every report on rehearsals has. */
export interface ReportBase {
  /** The types of node that were stood in for. */
  readonly standIns: readonly StandIn[];
  /** What the reader of the mission forgave, or found ambiguous. */
  readonly warnings: readonly Diagnostic[];
}

/** What happened in one rehearsal. */
export interface Rehearsal extends Omit<MissionResult, 'status'>, ReportBase {
  readonly status: RehearsalStatus;
  /** Only if it is UNFINISHED. */
  readonly standstill?: Standstill;
  /** With this seed, the same rehearsal repeats exactly. */
  readonly seed: number;
  readonly timeline: readonly TimelineEntry[];
  /** One for each expectation of the scenario, in its order. */
  readonly verdicts: readonly Verdict[];
}
