import type { NodeType } from '../../tree/node-type.js';
import { computePathThroughPoses, computePathToPose } from './compute-path.js';
import { dockRobot, undockRobot } from './docking.js';
import { errorChecks } from './error-checks.js';
import type { Fleet } from './fleet.js';
import { followPath } from './follow-path.js';
import { type Confirmation, followWaypoints } from './follow-waypoints.js';
import { arePosesNear, initialPoseReceived, transformAvailable } from './frames.js';
import { goalLists } from './goal-lists.js';
import { globalUpdatedGoal, goalUpdated, goalUpdatedController, goalUpdater } from './goal-watchers.js';
import { pathChecks } from './is-path-valid.js';
import { motionChecks } from './motion-checks.js';
import { navigateThroughPoses, navigateToPose } from './navigate.js';
import { concatenatePaths, getPoseFromPath, truncatePath } from './path-editing.js';
import { pathLongerOnApproach } from './path-longer-on-approach.js';
import { isGoalNearby, truncatePathLocal } from './path-progress.js';
import { pauseResumeController } from './pause-resume-controller.js';
import { persistentSequence } from './persistent-sequence.js';
import { distanceController, rateController, speedController } from './rate-limits.js';
import { backUp, driveOnHeading, spin } from './relative-moves.js';
import { distanceTraveled, getCurrentPose, goalReached, isBatteryCharging, isBatteryLow } from './robot-state.js';
import { selectors } from './selectors.js';
import { serverNodes } from './server-nodes.js';
import { cancelers, costmapClearers } from './services.js';
import { pathExpiringTimer, timeExpired } from './timers.js';
import { waits } from './wait.js';

export function navigationNodes(fleet: Fleet, confirm: Confirmation): NodeType[] {
  const makers = [
    [navigateToPose, navigateThroughPoses, dockRobot, undockRobot],
    [
      computePathToPose,
      computePathThroughPoses,
      followPath,
      pathChecks,
      goalLists,
      isGoalNearby,
      truncatePathLocal,
      selectors,
    ],
    [spin, backUp, driveOnHeading, waits, costmapClearers, cancelers, serverNodes, motionChecks, pauseResumeController],
    [getCurrentPose, goalReached, distanceTraveled, isBatteryLow, isBatteryCharging, arePosesNear, transformAvailable],
    [goalUpdated, globalUpdatedGoal, goalUpdater, goalUpdatedController, distanceController, speedController],
  ];
  return [
    ...makers.flat().flatMap((make) => make(fleet)),
    followWaypoints(fleet, confirm),
    ...[persistentSequence, rateController, pathLongerOnApproach, timeExpired, pathExpiringTimer, initialPoseReceived],
    ...[truncatePath, concatenatePaths, getPoseFromPath, ...errorChecks],
  ];
}
