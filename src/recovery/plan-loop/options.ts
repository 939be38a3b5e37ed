import type { ActionContext } from '../../tree/context.js';
import type { WorkerStep, WorkerStepReport } from './plan.js';

/** What a planner and an evaluator are told. */
export interface PlanLoopState {
  readonly goal: string;
  readonly workers: readonly string[];
  /** The steps that have run, of all plans so far. */
  readonly history: readonly WorkerStepReport[];
  /** Why the last plan did not do: it was refused, a step failed, or the evaluator's reason. */
  readonly feedback?: string;
  readonly replans: number;
  readonly stepsLeft: number;
}

/** An evaluator's word. */
export type PlanLoopEvaluation = 'done' | 'replan' | { readonly verdict: 'done' | 'replan'; readonly reason?: string };

/** What a planner or an evaluator may use. `signal` aborts on a cancel, a halt or a pause. */
export type PlanLoopContext = Pick<ActionContext, 'signal' | 'clock' | 'sleep' | 'hold' | 'log'>;

/** A planner that is not PDDL, and what it may command. */
export interface PlanLoopOptions {
  readonly description?: string;
  /** The IDs of trees and the types of nodes that a plan may name. Each gets the key or the port `instruction`. */
  readonly workers: readonly string[];
  /** Gives `worker: instruction` lines, or steps. */
  plan(
    state: PlanLoopState,
    context: PlanLoopContext,
  ): string | readonly WorkerStep[] | Promise<string | readonly WorkerStep[]>;
  /** Reads the planner's text, if that has another form. A throw refuses the plan. */
  parse?(text: string): readonly WorkerStep[];
  /** Called when a plan has ended, well or not. Without it, a plan whose steps all succeed is done. */
  evaluate?(state: PlanLoopState, context: PlanLoopContext): PlanLoopEvaluation | Promise<PlanLoopEvaluation>;
  /** The most steps of all plans together. 20 by default. */
  readonly maxSteps?: number;
  /** The most plans after the first. 3 by default. */
  readonly maxReplans?: number;
}
