import { formatDuration } from '../../text/duration.js';
import { throwProblems } from '../../text/problems.js';
import { showValue } from '../../text/show-value.js';
import { checkWorkflow } from './check-workflow.js';
import { compileProblem, itemsOfStep } from './compile-problem.js';
import { planOf, type WorkflowPlan } from './plan.js';
import { OBJECTIVES, TICKS_PER_SECOND, ticksOf, type WorkflowObjective } from './problem.js';
import { leastValue } from './search/optimise.js';
import { optimiseInWorker } from './search/optimise-in-worker.js';
import { scoreOf } from './search/score.js';
import type { Found } from './search/search.js';
import { Timetable } from './search/timetable.js';
import type { Workflow } from './workflow.js';

/** The time limit of each preset, in milliseconds. */
export const PRESETS = { quick: 1000, standard: 10_000, thorough: 120_000 };

/** How `planWorkflow` searches. */
export interface PlanWorkflowOptions {
  /** `makespan` by default. */
  readonly objective?: WorkflowObjective;
  /** A time limit by name: 1 s, 10 s (the default) or 2 minutes. */
  readonly preset?: 'quick' | 'standard' | 'thorough';
  /** In place of a preset. The search ends sooner if its plan is proven the best, or has long stopped improving. */
  readonly timeLimitMs?: number;
  /** A limit in steps of the search. If no time limit is given with it, the same seed gives the same plan. */
  readonly maxIterations?: number;
  /** Stop as soon as the objective is at most this. It is in seconds, as a plan is. */
  readonly target?: number;
  /** 1 by default. */
  readonly seed?: number;
  readonly signal?: AbortSignal;
  /** Called with better and better plans, at most 20 times a second. */
  readonly onProgress?: (plan: WorkflowPlan) => void;
}

/**
 * A plan, and whether it is proven that none is better; or why the search ended without one. What is known to be
 * impossible is no result: `checkWorkflow` finds it, with its line.
 */
export type PlanWorkflowResult =
  | { readonly status: 'solved'; readonly plan: WorkflowPlan; readonly optimal: boolean; readonly message?: undefined }
  | { readonly status: 'timeout'; readonly plan?: undefined; readonly message: string };

function checkOptions({ objective, preset, timeLimitMs, maxIterations, target, seed }: PlanWorkflowOptions): void {
  function need<T>(name: string, value: T | undefined, fits: (value: T) => boolean, advice: string): void {
    if (value !== undefined && !fits(value)) throw new RangeError(`${name} is ${showValue(value)}. Give ${advice}.`);
  }
  need('objective', objective, (name) => OBJECTIVES.includes(name), `one of ${OBJECTIVES.join(', ')}`);
  need('preset', preset, (name) => Object.hasOwn(PRESETS, name), `one of ${Object.keys(PRESETS).join(', ')}`);
  need('timeLimitMs', timeLimitMs, (ms) => typeof ms === 'number' && ms > 0, 'milliseconds above 0');
  need('maxIterations', maxIterations, (count) => Number.isInteger(count) && count > 0, 'a whole number from 1');
  need('target', target, (seconds) => Number.isFinite(seconds) && seconds >= 0, 'seconds from 0');
  need('seed', seed, Number.isInteger, 'a whole number');
}

/** @throws InputError with the errors that `checkWorkflow` finds. */
export function assertSound(workflow: Workflow): void {
  throwProblems(checkWorkflow(workflow).filter(({ severity }) => severity === 'error'));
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
  checkOptions(options);
  const { objective, preset, maxIterations, target = 0, seed = 1 } = options;
  const { timeLimitMs = maxIterations && !preset ? Infinity : PRESETS[preset ?? 'standard'] } = options;
  assertSound(workflow);
  const problem = compileProblem(workflow, objective);
  const limits = { timeLimitMs, iterations: maxIterations ?? Infinity, target: ticksOf(target), seed };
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
  if (!found) return { status: 'timeout', message: NO_SAFE_ORDER };
  const plan = planFrom(found);
  if (found.score.lateness > 0) return { status: 'timeout', message: describeLateness(timetable) };
  return { status: 'solved', plan, optimal: found.score.value <= leastValue(problem) };
}
