import type { NodeInfo } from '../tree/context.js';

/** A node, as the report of a rehearsal names it. */
export type NodeLabel = Pick<NodeInfo, 'uid' | 'type' | 'name' | 'path' | 'position'>;

/** One thing that happened in a rehearsal. */
export interface TimelineEntry {
  /** Milliseconds since the mission began. */
  readonly elapsedMs: number;
  /**
   * A node that takes time has a `start`, and then `success`, `failure`, or `halt` and `stopped`. One that ends at once
   * has only its result. `log` is a node's message; the rest is what the scenario did.
   */
  readonly event:
    | ('start' | 'success' | 'failure' | 'halt' | 'stopped')
    | ('log' | 'set' | 'cancel' | 'pause' | 'resume' | 'power-cut' | 'note');
  readonly node?: NodeLabel;
  /** The reason of a failure, or the text of a message. */
  readonly detail?: string;
  /** The inputs at a `start`, the outputs at an end, or the keys of a `set`. */
  readonly values?: Readonly<Record<string, unknown>>;
}
