import type { Agenda } from './agenda.js';
import type { Calls } from './calls.js';
import type { Gaps } from './gaps.js';
import type { Keys } from './keys.js';
import type { Trace } from './trace.js';

/** Decides whatever the mission leaves open. */
export interface Chooser {
  /** A number from 0 to below `count`. With 0, things go the usual way. */
  choose(count: number): number;
  /** A choice follows, at a point within a tick at which `fingerprint` tells the whole state. */
  reachedChoice?(): void;
}

/** What the parts of a machine share. */
export interface Bench {
  readonly agenda: Agenda;
  readonly calls: Calls;
  readonly keys: Keys;
  readonly gaps: Gaps;
  /** Set while a path is replayed to be written down. */
  readonly trace: Trace | undefined;
  pick<T>(options: readonly T[]): T;
  /** Called when a leaf is about to be called, with whether that can go several ways. */
  beforeCall(isOpen: boolean): void;
  /** What ends the grace period of the action that was halted last. */
  readonly endOfGrace: () => void;
}
