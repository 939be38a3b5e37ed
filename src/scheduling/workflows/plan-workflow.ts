import { z } from 'zod';
import { InputError } from '../../text/diagnostic.js';
import { formatDuration } from '../../text/duration.js';
import { readData } from '../../text/read-yaml.js';
import { checkWorkflow } from './check-workflow.js';
import { compileProblem, itemsOfStep } from './compile-problem.js';
import { planOf, type WorkflowPlan } from './plan.js';
import { OBJECTIVES, type Objective, TICKS_PER_SECOND, ticksOf } from './problem.js';
import { leastValue } from './search/optimise.js';
import { optimiseInWorker } from './search/optimise-in-worker.js';
import { scoreOf } from './search/score.js';
import type { Found } from './search/search.js';
import { Timetable } from './search/timetable.js';
import type { Workflow } from './workflow.js';

/** The time limit of each preset, in seconds. */
export const PRESETS = { quick: 1, standard: 10, thorough: 120 } as const;

/** How `planWorkflow` searches. */
export interface PlanWorkflowOptions {
  /** What to make least: the total time (the default), the resources' idle time, or the sum of the two. */
  readonly objective?: Objective;
  /** A time limit by name: 1 s, 10 s (the default) or 120 s. */
  readonly preset?: keyof typeof PRESETS;
  /** Seconds. The search ends sooner if its plan is proven the best, or has long stopped improving. */
  readonly timeLimit?: number;
  /** A limit in steps of the search. If no time limit is given with it, the same seed gives the same plan. */
  readonly iterations?: number;
  /** Stop as soon as the objective is at most this many seconds. */
  readonly target?: number;
  readonly seed?: number;
  readonly signal?: AbortSignal;
  /** Called with better and better plans, at most 20 times a second. */
  readonly onProgress?: (plan: WorkflowPlan) => void;
}

/** A plan, and whether it is proven that none is better; or why there is no plan. */
export type PlanWorkflowResult =
  { readonly plan: WorkflowPlan; readonly optimal: boolean } | { readonly plan?: undefined; readonly reason: string };

const optionsSchema = z.object({
  objective: z.enum(OBJECTIVES).default('makespan'),
  preset: z.enum(['quick', 'standard', 'thorough']).optional(),
  timeLimit: z.number().positive().optional(),
  iterations: z.int().positive().optional(),
  target: z.number().min(0).default(0),
  seed: z.int().default(1),
});

/** @throws InputError with the errors that `checkWorkflow` finds. */
export function assertSound(workflow: Workflow): void {
  const errors = checkWorkflow(workflow).filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new InputError(errors);
}

export const NO_SAFE_ORDER =
  'No order was found in which every item gets a slot. Add slots, or a task that parks an item.';

/** Says which greatest wait a built timetable misses by the most. */
export function describeLateness({ problem, times }: Timetable): string {
  const waits = problem.steps.flatMap(({ after }, step) =>
    after.map((link) => ({ step, link, wait: times.starts[step] - times.ends[link.step] })),
  );
  const { step, link, wait } = waits.reduce((a, b) => (b.wait - b.link.max > a.wait - a.link.max ? b : a));
  const [taken, allowed] = [wait, link.max].map((ticks) => formatDuration(ticks / TICKS_PER_SECOND));
  const [later, earlier] = [step, link.step].map((index) => problem.steps[index].name);
  const best = `At best, "${later}" starts ${taken} after "${earlier}", and its max_wait is ${allowed}.`;
  return `No plan was found that keeps every greatest wait. ${best} Raise it, add capacity, or search for longer.`;
}

/**
 * Finds when and where to do each task, in a worker thread. A plan keeps every capacity, slot and wait, and cannot
 * deadlock.
 *
 * @throws InputError if the workflow has errors, or the signal's reason.
 */
export async function planWorkflow(workflow: Workflow, options: PlanWorkflowOptions = {}): Promise<PlanWorkflowResult> {
  const { objective, preset, timeLimit, iterations, target, seed } = readData(options, optionsSchema, {
    file: 'options',
  });
  assertSound(workflow);
  const problem = compileProblem(workflow, objective);
  const seconds = timeLimit ?? (iterations && !preset ? Infinity : PRESETS[preset ?? 'standard']);
  const limits = { timeLimitMs: seconds * 1000, iterations: iterations ?? Infinity, target: ticksOf(target), seed };
  const timetable = new Timetable(problem);

  function planFrom({ arrangement }: Found): WorkflowPlan {
    timetable.build(arrangement);
    scoreOf(timetable);
    return planOf(timetable, (step) => itemsOfStep(workflow, problem.steps[step]));
  }

  const found = await optimiseInWorker(
    { problem, limits },
    {
      signal: options.signal,
      onProgress: (better) => better.score.lateness === 0 && options.onProgress?.(planFrom(better)),
    },
  );
  if (!found) return { reason: NO_SAFE_ORDER };
  const plan = planFrom(found);
  if (found.score.lateness > 0) return { reason: describeLateness(timetable) };
  return { plan, optimal: found.score.value <= leastValue(problem) };
}
