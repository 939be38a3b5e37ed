export {
  type MissionFilesOptions,
  missionFiles,
  type ReadMissionOptions,
  readMission,
} from '../platform/read-mission.js';
