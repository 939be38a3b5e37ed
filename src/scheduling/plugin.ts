import type { ExecutorEvents } from '../mission/events.js';
import type { Executor } from '../mission/executor.js';
import type { Plugin } from '../mission/plugin.js';
import { missionFiles } from '../platform/read-mission.js';
import type { MissionFiles } from '../xml/mission-files.js';
import { getAssignedCharger } from './nodes/get-assigned-charger.js';
import { IsWithinHours } from './nodes/is-within-hours.js';
import { runWorkflow } from './nodes/run-workflow.js';
import { cancelSchedule, runMission, scheduleMission } from './nodes/schedule-nodes.js';
import type { MissionLibrary } from './nodes/services.js';
import { WaitUntil } from './nodes/wait-until.js';
import type { RotaFollower } from './rotas/rota-follower.js';
import type { MissionRunner } from './schedules/run-queue.js';
import type { Scheduler } from './schedules/scheduler.js';

/** What the scheduling nodes can reach. Each node says so when it needs something that was not given. */
export interface SchedulingOptions {
  /** For `RunMission`. */
  readonly library?: MissionLibrary;
  /** For `ScheduleMission` and `CancelSchedule`. It is asked for at each use, since a scheduler needs an executor first. */
  readonly scheduler?: () => Scheduler | undefined;
  /** For `GetAssignedCharger`. */
  readonly rota?: RotaFollower;
  /** Where nodes may read workflows and rotas from. By default anywhere on the disk. */
  readonly files?: MissionFiles;
}

/** The plugin with the nodes for times of day, schedules, charger rotas and workflows. */
export function scheduling({ files = missionFiles(), ...options }: SchedulingOptions = {}): Plugin {
  const makers = [scheduleMission, cancelSchedule, runMission, getAssignedCharger, runWorkflow];
  return {
    name: 'scheduling',
    nodes: [WaitUntil, IsWithinHours, ...makers.map((make) => make({ ...options, files }))],
  };
}

/**
 * Lets a `Scheduler` run a library's missions on an executor, in turn with its task clients' commands. A trigger's
 * payload is their key `payload`.
 */
export function libraryRunner(executor: Executor, library: MissionLibrary): MissionRunner {
  return {
    has: (mission) => library.get(mission) !== undefined,
    async run(name, { signal, payload }) {
      const missionPlan = library.get(name);
      if (!missionPlan) return { status: 'FAILED', reason: 'It is no longer in the library.' };
      const task = executor.submit({ missionPlan, name, blackboard: payload === undefined ? {} : { payload } });
      let unknownOutcome = false;
      const notice = ({ mission }: ExecutorEvents['unknownOutcome']): void => {
        unknownOutcome ||= mission.id === task.id;
      };
      executor.on('unknownOutcome', notice);
      signal.addEventListener('abort', task.cancel);
      const { status, reason } = await task.result;
      signal.removeEventListener('abort', task.cancel);
      executor.off('unknownOutcome', notice);
      return { status, reason, unknownOutcome };
    },
  };
}
