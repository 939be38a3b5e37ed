export {
  type MissionFilesOptions,
  missionFiles,
  type ReadMissionOptions,
  readMission,
} from '../platform/read-mission.js';
export { type CheckFilesOptions, type CheckReport, checkFiles } from './check-files.js';
