import { serveJob } from '../platform/worker.js';
import type { Domain, Problem } from './pddl/model.js';
import type { PlanFound, PlanOptions, PlanProgress, PlanResult } from './planner.js';
import { type BuiltInPlannerOptions, solverFor } from './solver.js';

export interface PlannerJob {
  readonly domain: Domain;
  readonly problem: Problem;
  readonly choice: BuiltInPlannerOptions;
  readonly limits: Pick<PlanOptions, 'timeLimitMs' | 'maxMegabytes' | 'maxExpansions'>;
}

serveJob<PlannerJob, PlanResult, PlanProgress | PlanFound>(async ({ domain, problem, choice, limits }, report) => {
  const solve = await solverFor(domain, problem, choice);
  return solve({ ...limits, onProgress: report, onPlan: report });
});
