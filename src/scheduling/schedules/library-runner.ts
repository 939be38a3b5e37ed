import type { ExecutorEvents } from '../../mission/events.js';
import type { Executor } from '../../mission/executor.js';
import type { Task } from '../../mission/task.js';
import type { MissionLibrary } from '../nodes/services.js';
import type { MissionOutcome, MissionRunner } from './run-queue.js';

/**
 * Lets a `Scheduler` run a library's missions on an executor, in turn with its task clients' commands. A trigger's
 * payload is their key `payload`.
 */
export function libraryRunner(executor: Executor, library: MissionLibrary): MissionRunner {
  return {
    has: (mission) => library.get(mission) !== undefined,
    async run(name, { id, signal, payload }) {
      const missionPlan = library.get(name);
      if (!missionPlan) return { status: 'FAILED', reason: 'It is no longer in the library.' };
      const blackboard = payload === undefined ? {} : { payload };
      return outcomeOf(executor.submit({ id, missionPlan, name, blackboard }), executor, signal);
    },
  };
}

/** Waits for the end of a task or a mission, and cancels it when the signal aborts. */
export async function outcomeOf(task: Task, executor: Executor, signal: AbortSignal): Promise<MissionOutcome> {
  let unknownOutcome = false;
  const notice = ({ mission }: ExecutorEvents['unknownOutcome']): void => {
    unknownOutcome ||= mission.id === task.id;
  };
  const cancel = (): void => task.cancel();
  executor.on('unknownOutcome', notice);
  signal.addEventListener('abort', cancel);
  const { status, reason } = await task.result;
  signal.removeEventListener('abort', cancel);
  executor.off('unknownOutcome', notice);
  return { status, reason, unknownOutcome };
}
