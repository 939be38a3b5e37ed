import type { WorkflowPlan } from '../plan.js';

/** A step that has begun. Times are in a problem's ticks, from the start of the workflow. */
export interface Begun {
  readonly step: number;
  readonly place: number;
  readonly start: number;
  /** When it ended or, while it runs, when it is expected to. */
  end: number;
  /** Only while it runs: when it counts as overrunning. */
  overdueAt?: number;
}

/** A task started later after another than its `max_wait` allows. Times are in seconds. */
export interface BrokenWait {
  readonly task: string;
  readonly after: string;
  readonly maxWait: number;
  readonly waited: number;
}

/** All that a run must remember, as plain data. The workflow itself gives the rest. */
export interface Progress {
  order: number[];
  places: number[];
  /** In the order of beginning. */
  begun: Begun[];
  /** The conditional tasks that are known to be wanted. */
  confirmed: number[];
  skipped: number[];
  /** A task for each of its attempts that failed. */
  failures: number[];
  /** Time that passed in the world but not in the mission, by a pause or a power cut: when, and how much. */
  gaps: [number, number][];
  brokenWaits: BrokenWait[];
  replans: number;
  /** Something has turned out otherwise than the plan assumed. */
  outdated: boolean;
}

/** What really happened in a run, in the form of a plan. Of a task with several attempts, it has the last. */
export interface WorkflowReport extends WorkflowPlan {
  /** Left out for their condition, or because something that they need has failed. */
  readonly skipped: readonly string[];
  readonly failed: readonly string[];
  readonly brokenWaits: readonly BrokenWait[];
  readonly replans: number;
}

export function startProgress(order: ArrayLike<number>, places: ArrayLike<number>): Progress {
  const nothingYet = { begun: [], confirmed: [], skipped: [], failures: [], gaps: [], brokenWaits: [] };
  return { order: Array.from(order), places: Array.from(places), ...nothingYet, replans: 0, outdated: false };
}
