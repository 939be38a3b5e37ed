import { packageFile } from '../../../platform/package-file.js';
import { runInWorker, type WorkerOptions } from '../../../platform/worker.js';
import type { OptimiseJob } from './optimise.js';
import type { OptimiseRequest } from './optimise-job.js';
import type { Found } from './search.js';

export function optimiseInWorker(job: OptimiseJob, options: WorkerOptions<Found>): Promise<Found | undefined> {
  const module = packageFile('dist/scheduling/workflows/search/optimise-job.js');
  return runInWorker<OptimiseRequest, Found | undefined, Found>(module, { ...job, sentAt: Date.now() }, options);
}
