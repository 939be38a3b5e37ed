import type { Domain, Plan, Problem } from './pddl/model.js';

/** How far a search has come. */
export interface PlanProgress {
  /** The states whose successors it has made. */
  readonly expanded: number;
  /** The lowest estimate of the distance to the goal so far. */
  readonly bestEstimate?: number;
  /** The cost of the best plan so far, in a search that goes on after its first. */
  readonly bestCost?: number;
}

/** The limits of one call to a planner. */
export interface PlanOptions {
  /** Stops the planner; the call then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Unlimited by default, but 60 s for the built-in planner with `optimal` on a task with time or numbers. */
  readonly timeLimitMs?: number;
  /** The memory that it may use. By default 2048 for the built-in planner, and unlimited for an outside one. */
  readonly maxMegabytes?: number;
  /** The most states that the built-in planner expands. Unlike a time limit, it gives the same result everywhere. */
  readonly maxExpansions?: number;
  /** Called a few times a second by the built-in planner. */
  readonly onProgress?: (progress: PlanProgress) => void;
}

/** What a planner counted, such as `expanded`, `evaluated` and `generated`. */
export type PlanStatistics = Readonly<Record<string, number>>;

/** A valid plan. */
export interface PlanFound {
  readonly status: 'solved';
  readonly steps: Plan;
  /** The value of the problem's metric; without one, the makespan of a temporal plan or else the number of steps. */
  readonly cost: number;
  /** When the last action of a temporal plan ends, in seconds. */
  readonly makespan?: number;
  /** Whether no cheaper plan exists, by proof. */
  readonly optimal?: boolean;
  readonly statistics: PlanStatistics;
}

/** It is proved that no plan exists. */
export interface NoPlanExists {
  readonly status: 'unsolvable';
  readonly message: string;
  /** The parts of the goal that no plan reaches, in PDDL. Empty when they only fail together, or are not known. */
  readonly unreachableGoals: readonly string[];
  readonly statistics: PlanStatistics;
}

/** The planner gave up, and a plan may still exist. */
export interface PlannerGaveUp {
  readonly status: 'timeout';
  /** What ran out. `search` means that an incomplete or bounded search had nothing left to try. */
  readonly limit: 'time' | 'memory' | 'expansions' | 'search';
  readonly message: string;
  readonly statistics: PlanStatistics;
}

/** What a planner answers. */
export type PlanResult = PlanFound | NoPlanExists | PlannerGaveUp;

/** Finds plans. It rejects only when canceled, when it cannot take the input (`InputError`), or when it is broken. */
export interface Planner {
  /** What messages call it. */
  readonly name: string;
  plan(domain: Domain, problem: Problem, options?: PlanOptions): Promise<PlanResult>;
}
