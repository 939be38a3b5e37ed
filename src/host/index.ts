export { type Groot2Options, groot2Publisher } from '../groot2/publisher.js';
export {
  type MissionFilesOptions,
  missionFiles,
  type ReadMissionOptions,
  readMission,
} from '../platform/read-mission.js';
export { type CheckFilesOptions, type CheckReport, checkFiles } from './check/check-files.js';
export type { ExecutorSettings, LogSettings, RobotSettings } from './executor-settings.js';
export { type ReadTasksOptions, readTasks } from './files/task-file.js';
export { type Host, type HostEvents, type OpenHostOptions, openHost } from './host.js';
export { readHostFile } from './host-file.js';
export type { HostSettings, RotaSettings } from './host-settings.js';
export type { HostedExecutor } from './hosted-executor.js';
