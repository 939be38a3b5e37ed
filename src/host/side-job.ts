// Reads or checks a text that an executor was sent, on a thread of its own.
import { checkCommand } from '../mission/check-mission.js';
import { type Reach, readSentMission, type SentMission } from '../mission/commands/confinement.js';
import { createExecutor } from '../mission/executor.js';
import { borrow, type Loan } from '../platform/loan.js';
import { serveJob } from '../platform/worker.js';
import { splitDefinition } from './definition-parts.js';
import { type ExecutorCopy, SHARED_PORT_TYPES, wiringOfCopy } from './executor-copy.js';

export interface SideJob {
  readonly request: { readonly read: SentMission } | { readonly check: { xml?: string; tree?: string } };
  readonly executor: Loan<{ readonly copy: ExecutorCopy; readonly reach: Reach }>;
}

serveJob(async ({ request, executor: loan }: SideJob) => {
  const { copy, reach } = borrow(loan, SHARED_PORT_TYPES);
  if ('read' in request) return splitDefinition(readSentMission(request.read, reach));
  const { files, library, libraryNames } = reach;
  const executor = await createExecutor({ ...wiringOfCopy(copy), files, library, libraryNames });
  return checkCommand(executor, request.check.xml, request.check.tree);
});
