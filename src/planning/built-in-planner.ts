import { packageFile } from '../platform/package-file.js';
import { runInWorker, WorkerLimitError } from '../platform/worker.js';
import { checkLimits, checkTask } from './arguments.js';
import type { PlanFound, Planner, PlanProgress, PlanResult } from './planner.js';
import type { PlannerJob } from './planner-job.js';
import { gaveUp, vouchFor } from './results.js';
import { DEFAULT_MEGABYTES } from './search/budget.js';
import { parseSearch } from './search/options/parse-search.js';
import type { BuiltInPlannerOptions } from './solver.js';

/** The search keeps to its limits itself. The worker's are a backstop, and lie this far beyond: ms and MB. */
const SPARE_TIME = 5000;
const SPARE_MEMORY = 256;

/**
 * The planner that comes with the package, for classical, numeric and temporal tasks. It runs in a worker, and
 * validates every plan. Throws an `InputError` if `search` cannot be read.
 */
export function builtInPlanner({ search, optimal }: BuiltInPlannerOptions = {}): Planner {
  if (search !== undefined && optimal) throw new TypeError('Give either "search" or "optimal", not both.');
  if (search !== undefined) parseSearch(search);
  return {
    name: search ?? (optimal ? 'optimal' : 'default'),
    async plan(domain, problem, options = {}) {
      checkTask(domain, problem);
      checkLimits(options);
      const { signal, timeLimitMs, maxMegabytes = DEFAULT_MEGABYTES, maxExpansions, onProgress } = options;
      const job = {
        domain,
        problem,
        choice: { search, optimal },
        limits: { timeLimitMs, maxMegabytes, maxExpansions },
      };
      let best: PlanFound | undefined;
      try {
        return await runInWorker<PlannerJob, PlanResult, PlanProgress | PlanFound>(
          packageFile('dist/planning/planner-job.js'),
          job,
          {
            signal,
            timeLimitMs: (timeLimitMs ?? Infinity) + SPARE_TIME,
            maxMegabytes: maxMegabytes + SPARE_MEMORY,
            onProgress(news) {
              if ('steps' in news) best = news;
              else onProgress?.(news);
            },
          },
        );
      } catch (error) {
        if (!(error instanceof WorkerLimitError)) throw error;
        return best ? vouchFor(domain, problem, best, 'The built-in planner') : gaveUp(error.limit, options);
      }
    },
  };
}
