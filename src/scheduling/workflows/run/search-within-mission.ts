import type { Clock } from '../../../tree/clock.js';
import { VirtualClock } from '../../../tree/virtual-clock.js';
import type { Arrangement, Problem } from '../problem.js';
import { type OptimiseJob, optimise } from '../search/optimise.js';
import { optimiseInWorker } from '../search/optimise-in-worker.js';
import type { Found } from '../search/search.js';

/** Work is iterations times steps. About this much is done in a second. */
const WORK_PER_SECOND = 3e6;
/** Less than this is over sooner than a worker could be asked. */
const WORK_ON_THE_SPOT = 10_000;
/** Nothing begins during a replan, so it is kept short. */
const WORK_PER_REPLAN = 500_000;

const NO_LIMITS = { timeLimitMs: Infinity, iterations: Infinity, target: 0, seed: 1 };

function search(job: OptimiseJob, signal: AbortSignal): Found | undefined | Promise<Found | undefined> {
  const isSmall = job.limits.iterations * job.problem.steps.length <= WORK_ON_THE_SPOT;
  return isSmall ? optimise(job) : optimiseInWorker(job, { signal });
}

/** On a virtual clock the limit is turned into iterations, so that a rehearsal repeats exactly. */
export async function firstPlan(
  problem: Problem,
  seconds: number,
  clock: Clock,
  signal: AbortSignal,
): Promise<Found | undefined> {
  const iterations = Math.max(1, Math.ceil((seconds * WORK_PER_SECOND) / (problem.steps.length + 1)));
  const limit = clock instanceof VirtualClock ? { iterations } : { timeLimitMs: seconds * 1000 };
  return search({ problem, limits: { ...NO_LIMITS, ...limit } }, signal);
}

/** Improves the order of what has not begun. The result is never worse than `current`. */
export async function replan(
  problem: Problem,
  { order, places }: Arrangement,
  signal: AbortSignal,
): Promise<Found | undefined> {
  const { steps, pins } = problem;
  const iterations = Math.ceil(Math.min(10 * (steps.length - pins.length) + 1, WORK_PER_REPLAN / steps.length));
  return search({ problem, limits: { ...NO_LIMITS, iterations }, current: { order, places } }, signal);
}
