import type { Plugin } from '../mission/executor.js';
import { missionFiles } from '../platform/read-mission.js';
import type { MissionFiles } from '../xml/mission-files.js';
import { getAssignedCharger } from './nodes/get-assigned-charger.js';
import { IsWithinHours } from './nodes/is-within-hours.js';
import { runWorkflow } from './nodes/run-workflow.js';
import { cancelSchedule, runMission, scheduleMission } from './nodes/schedule-nodes.js';
import { WaitUntil } from './nodes/wait-until.js';
import type { RotaFollower } from './rotas/rota-follower.js';
import type { MissionLibrary } from './schedules/mission-runner.js';
import type { Scheduler } from './schedules/scheduler.js';

/** What the scheduling nodes can reach. Each node says so when it needs something that was not given. */
export interface SchedulingOptions {
  /** For `RunMission`. */
  readonly library?: MissionLibrary;
  /** For `ScheduleMission` and `CancelSchedule`. It is asked for at each use, since a scheduler needs an executor first. */
  readonly scheduler?: () => Scheduler | undefined;
  /** The `executor` of the schedules that `ScheduleMission` makes. Empty, the default, is the scheduler's default one. */
  readonly executor?: string;
  /** For `GetAssignedCharger`. */
  readonly rota?: Pick<RotaFollower, 'rota' | 'assignments'>;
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
