// Reads and compiles the missions of a host's files, on a thread of its own.
import { createExecutor, type Executor } from '../mission/executor.js';
import { borrow, type Loan } from '../platform/loan.js';
import { serveJob } from '../platform/worker.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { type ExecutorCopy, SHARED_PORT_TYPES, wiringOfCopy } from './executor-copy.js';
import { readHostMissions } from './host-missions.js';
import type { HostSettings } from './host-settings.js';

export interface ReloadJob {
  readonly settings: HostSettings;
  /** By name. */
  readonly executors: Loan<Record<string, ExecutorCopy>>;
}

function compiles(executor: Executor, definition: TreeDefinition): boolean {
  try {
    executor.prepare(definition, undefined);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Each mission goes back as JSON, so that the host can take them up one at a time. */
serveJob(async ({ settings, executors: loan }: ReloadJob): Promise<string[]> => {
  const executors: [string, Executor][] = [];
  for (const [name, copy] of Object.entries(borrow(loan, SHARED_PORT_TYPES)))
    executors.push([name, await createExecutor(wiringOfCopy(copy))]);
  return (await readHostMissions(settings)).map((mission) => {
    const compiledBy = executors.flatMap(([name, executor]) => (compiles(executor, mission.definition) ? name : []));
    return JSON.stringify({ ...mission, compiledBy });
  });
});
