import type { BuiltInPlannerOptions } from '../solver.js';

/** A way to plan: the built-in planner with its options, or a program. */
export type Configuration =
  | ({ readonly name: string; readonly command?: undefined } & BuiltInPlannerOptions)
  | {
      readonly name: string;
      /** The program and its arguments, with `{domain}`, `{problem}` and `{plan}` still in them. */
      readonly command: readonly string[];
    };

/** One problem of a suite. The paths are absolute. */
export interface Instance {
  readonly suite: string;
  /** Unique within the suite. */
  readonly name: string;
  readonly domainFile: string;
  readonly problemFile: string;
}

export interface Limits {
  /** Seconds of CPU time. */
  readonly time: number;
  /** Megabytes. */
  readonly memory: number;
}

/** Every planner is run on every instance. */
export interface Experiment {
  readonly title: string;
  readonly limits: Limits;
  readonly planners: readonly Configuration[];
  readonly instances: readonly Instance[];
  /** Numbers to take from each log: the first group of the pattern's last match. */
  readonly values: ReadonlyMap<string, RegExp>;
}

export const STATUSES = ['solved', 'unsolvable', 'timeout', 'out-of-memory', 'invalid', 'error'] as const;

/** How one run ended. */
export interface Outcome {
  /** `solved` means that the plan has passed the validator, and `invalid` that it has not. */
  readonly status: (typeof STATUSES)[number];
  /** User and system time of all its processes. */
  readonly seconds: number;
  readonly cost?: number;
  readonly makespan?: number;
  readonly steps?: number;
  /** Whether a higher cost is the better one. */
  readonly maximize?: boolean;
  readonly message?: string;
}

/** An outcome with what it is the outcome of. */
export interface Run extends Outcome {
  readonly planner: string;
  readonly domain: string;
  readonly problem: string;
  readonly values: Readonly<Record<string, number>>;
  /** Its folder, relative to the results. */
  readonly folder: string;
}
