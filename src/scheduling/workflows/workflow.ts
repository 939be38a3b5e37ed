import type { SourcePosition } from '../../text/diagnostic.js';

/** A workflow file that was read, to check or to plan. `{ ...workflow, batches: 8 }` is the same with more batches. */
export interface Workflow {
  readonly file: string;
  /** How many times the items and tasks are repeated. */
  readonly batches: number;
  /** @internal */
  readonly resources: readonly WorkflowResource[];
  /** @internal */
  readonly items: readonly WorkflowItem[];
  /** @internal Their times are in seconds. */
  readonly tasks: readonly WorkflowTask[];
  /** @internal */
  readonly transport?: WorkflowTransport;
  /** @internal The mission file that holds the tasks' trees, relative to this file. */
  readonly trees?: Reference;
}

/** A name, and where the file uses it. */
export interface Reference {
  readonly name: string;
  readonly position: SourcePosition;
}

export interface WorkflowResource extends Reference {
  /** How many tasks it can work on at once. */
  readonly capacity: number;
  /** How many items it can hold. Absent: any number. */
  readonly slots?: number;
}

export interface WorkflowItem extends Reference {
  /** Absent: it appears where its first task is. */
  readonly start?: Reference;
  /** Absent: it is taken away after its last task. */
  readonly end?: Reference;
}

/** What does the work of a task or a move. With neither a tree nor a node, its duration just passes. */
export interface Work {
  readonly tree?: Reference;
  readonly node?: Reference;
  readonly ports: readonly (Reference & { readonly value: string })[];
}

export interface Dependency extends Reference {
  readonly minWait: number;
  readonly maxWait?: number;
}

export interface WorkflowTask extends Reference, Work {
  /** Any one of them will do. */
  readonly resources: readonly Reference[];
  readonly roundRobin: boolean;
  readonly duration: number;
  readonly after: readonly Dependency[];
  readonly items: readonly Reference[];
  /** One task for all batches. */
  readonly once: boolean;
  readonly condition?: { readonly script: string; readonly expected: boolean; readonly position: SourcePosition };
  readonly attempts: number;
  readonly onFailure: 'stop' | 'skip';
}

export interface WorkflowTransport extends Work {
  readonly position: SourcePosition;
  readonly resource?: Reference;
  readonly duration: number;
  readonly routes: readonly { readonly from: Reference; readonly to: Reference; readonly duration: number }[];
}
