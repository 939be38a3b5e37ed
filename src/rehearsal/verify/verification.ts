import type { ReportBase } from '../rehearsal.js';
import type { Counterexample } from '../search/exploration.js';

/** What a search of states has shown of one expectation. */
export interface Proof {
  readonly expectation: string;
  /** `proved` only if the search is complete; `broken` only if a rehearsal confirms it, or nothing can succeed. */
  readonly outcome: 'proved' | 'broken' | 'undecided';
  /** How it is broken, why it is undecided, or that it holds only because its occasion never comes. */
  readonly message?: string;
  readonly counterexample?: Counterexample;
}

/** What `verify` gives. */
export interface Verification extends ReportBase {
  /** Whether every state was searched, and nothing was left out. */
  readonly complete: boolean;
  /** How many different states were found. */
  readonly states: number;
  /** Those of the scenario's expectations, in order, and then those on deadlocks and on errors. */
  readonly verdicts: readonly Proof[];
  /** What a proof takes for granted, in words. */
  readonly assumptions: readonly string[];
  /** Why it is not complete, each with what to do about it. */
  readonly gaps: readonly string[];
}
