import type { SideThread } from '../mission/commands/executor-access.js';
import type { Executor } from '../mission/executor.js';
import { lend } from '../platform/loan.js';
import { packageFile } from '../platform/package-file.js';
import { runInWorker } from '../platform/worker.js';
import type { Diagnostic } from '../text/diagnostic.js';
import { inSlices } from '../tree/slices.js';
import { joinDefinition } from './definition-parts.js';
import { copyOf, reachOf, SHARED_PORT_TYPES } from './executor-copy.js';
import type { SideJob } from './side-job.js';

const LIMITS = { timeLimitMs: 60_000, maxMegabytes: 1024 };

/** A worker that reads and checks the texts which an executor is sent. A command never waits for a check. */
export function sideThreadOf(executor: () => Executor): SideThread {
  async function run<Output>(request: SideJob['request']): Promise<Output> {
    const { loan, end } = lend({ copy: copyOf(executor()), reach: reachOf(executor()) }, SHARED_PORT_TYPES);
    try {
      const job = packageFile('dist/host/side-job.js');
      return await runInWorker<SideJob, Output>(job, { request, executor: loan }, { ...LIMITS, transfer: [loan.port] });
    } finally {
      end();
    }
  }
  let checks: Promise<unknown> = Promise.resolve();
  return {
    read: async (sent) => inSlices(joinDefinition(await run<string[]>({ read: sent }))),
    check(xml, tree) {
      const found = checks.then(() => run<Diagnostic[]>({ check: { xml, tree } }));
      checks = found.catch(() => {});
      return found;
    },
  };
}
