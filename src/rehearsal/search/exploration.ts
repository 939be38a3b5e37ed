import type { RehearsalStatus, ReportBase, Standstill, Verdict } from '../rehearsal.js';
import type { NodeLabel, TimelineEntry } from '../timeline.js';

/** The fewest faults, with or without a cancel, that bring something about. */
export interface Counterexample {
  /** The faults and the cancel in words, in the order in which they come. */
  readonly causes: readonly string[];
  /** The text of the smallest scenario file that replays it. Keys of `blackboard` that YAML cannot hold stay out. */
  readonly scenario: string;
  readonly timeline: readonly TimelineEntry[];
}

/** A fault that is enough to fail a mission which otherwise does not fail. */
export interface FatalFault {
  readonly node: NodeLabel;
  /** Such as "Grasp fails". */
  readonly cause: string;
  /** The reason that the mission gave. */
  readonly reason: string;
}

/** What a search over faults has found. */
export interface Exploration extends ReportBase {
  /** The most faults in one rehearsal. A cancel may come on top. */
  readonly maxFaults: number;
  readonly rehearsals: number;
  /** False if `maxRehearsals` or the signal cut the search short. */
  readonly complete: boolean;
  /** How the mission ends with no fault added. */
  readonly baseline: { readonly status: RehearsalStatus; readonly reason?: string; readonly elapsedMs: number };
  /** The nodes that no rehearsal ticked, without those below them. */
  readonly neverReached: readonly NodeLabel[];
  /** At most one for each leaf. */
  readonly fatalFaults: readonly FatalFault[];
  /** The leaves that keep the mission waiting for good if they hang. */
  readonly fatalHangs: readonly NodeLabel[];
  /** The other places where the mission can stay for good. */
  readonly endless: readonly (Standstill & { readonly counterexample: Counterexample })[];
  /** An expectation is broken if any rehearsal breaks it, and untested if none tested it. */
  readonly verdicts: readonly (Verdict & { readonly counterexample?: Counterexample })[];
}
