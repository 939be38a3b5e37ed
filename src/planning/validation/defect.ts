/** The kind of thing that is wrong with a plan. */
export type PlanDefect =
  | 'unknown-action'
  | 'unknown-object'
  | 'arguments'
  | 'type'
  | 'duration'
  | 'precondition'
  | 'numeric'
  | 'over-all'
  | 'continuous'
  | 'mutex'
  | 'goal';

/** A plan that reaches its goal and breaks no condition. */
export interface ValidPlan {
  readonly valid: true;
  /** The value of the problem's metric; without one, the makespan of a temporal plan or else the number of steps. */
  readonly cost: number;
  /** When the last action of a temporal plan ends, in seconds. */
  readonly makespan?: number;
}

/** The first thing that goes wrong in a plan. */
export interface InvalidPlan {
  readonly valid: false;
  readonly defect: PlanDefect;
  readonly message: string;
  /** The failing step, counted from 1. Absent if it is the goal that fails. */
  readonly step?: number;
  /** The condition, fact or fluent at fault, in PDDL. */
  readonly fact?: string;
  /** When it goes wrong in a temporal plan, in seconds. */
  readonly time?: number;
}

/** Whether a plan solves its problem. */
export type PlanVerdict = ValidPlan | InvalidPlan;

/** Ends the simulation of a plan at its first defect. */
export class DefectFound extends Error {
  readonly verdict: InvalidPlan;

  constructor(defect: Omit<InvalidPlan, 'valid'>) {
    super(defect.message);
    this.verdict = { valid: false, ...defect };
  }
}
