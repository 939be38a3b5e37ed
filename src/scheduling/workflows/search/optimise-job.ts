import { serveJob } from '../../../platform/worker.js';
import { type OptimiseJob, optimise } from './optimise.js';
import type { Found } from './search.js';

const BETWEEN_REPORTS_MS = 50;

/** The time limit counts from `sentAt`, a date, so that starting the worker is part of it. */
export type OptimiseRequest = OptimiseJob & { readonly sentAt: number };

serveJob<OptimiseRequest, Found | undefined, Found>((job, report) => {
  const timeLimitMs = Math.max(1, job.limits.timeLimitMs - Math.max(0, Date.now() - job.sentAt));
  let reportedAt = -Infinity;
  return optimise({ ...job, limits: { ...job.limits, timeLimitMs } }, (found) => {
    if (performance.now() - reportedAt < BETWEEN_REPORTS_MS) return;
    reportedAt = performance.now();
    report(found);
  });
});
