/** A goal's feedback and result, with the fields of every release. Those that the installed types lack are dropped later. */
import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { TaskResult } from '../../mission/task.js';
import type { MobileBase, Nav2Fields } from '../../navigation/mobile-base.js';
import { indexNear, type Path } from '../../navigation/path.js';
import { lengthFrom, type TrackingFeedback } from '../../navigation/tracking.js';
import { WAYPOINT, type WaypointStatus } from '../../navigation/waypoint-status.js';
import type { Blackboard } from '../../tree/blackboard.js';
import type { NavigatorKeys } from './goal-kinds.js';

/** Below this speed or distance Nav2 gives no estimate. */
const [LEAST_SPEED, LEAST_DISTANCE] = [0.01, 0.1];
const LARGEST_INT16 = 2 ** 15 - 1;

export interface Progress {
  readonly poses: readonly Pose[];
  readonly elapsedMs: number;
  /** Absent while the goal waits for its turn. */
  readonly blackboard?: Pick<Blackboard, 'get'>;
}

/** There is none while it is not known where the robot is. */
export function feedbackOf(
  { poses, elapsedMs, blackboard }: Progress,
  base: MobileBase,
  keys: NavigatorKeys,
): Nav2Fields | undefined {
  const here = base.pose();
  if (!here) return undefined;
  const path = blackboard?.get(keys.path) as Path | undefined;
  const tracking = blackboard?.get(keys.trackingFeedback) as TrackingFeedback | undefined;
  const ahead = blackboard?.get(keys.goals);
  const speed = base.speed?.() ?? 0;
  // Before the first plan Nav2 says 0, which a client may take for an arrival.
  let remaining = poses.length > 0 ? planarDistance(here.position, poses[poses.length - 1].position) : 0;
  if (path?.poses?.length) remaining = lengthFrom(path, indexNear(path, here.position));
  return {
    current_pose: here,
    navigation_time: elapsedMs / 1000,
    estimated_time_remaining: speed > LEAST_SPEED && remaining > LEAST_DISTANCE ? remaining / speed : 0,
    number_of_recoveries: Math.min(Number(blackboard?.get('number_recoveries')) || 0, LARGEST_INT16),
    distance_remaining: remaining,
    number_of_poses_remaining: Math.min((Array.isArray(ahead) ? ahead : poses).length, LARGEST_INT16),
    position_tracking_error: tracking?.position_tracking_error,
    heading_tracking_error: tracking?.heading_tracking_error,
    waypoint_statuses: blackboard?.get(keys.waypointStatuses),
  };
}

/** The code of a failure is undefined if no key holds one. */
export function resultOf({ status, blackboard }: TaskResult, keys: NavigatorKeys) {
  const codes = keys.errorCodes.map((key) => Number(blackboard[key])).filter((code) => code > 0);
  const rest = status === 'SUCCEEDED' ? WAYPOINT.COMPLETED : WAYPOINT.FAILED;
  const statuses = blackboard[keys.waypointStatuses] as readonly WaypointStatus[] | undefined;
  return {
    error_code: status === 'FAILED' && codes.length > 0 ? Math.min(...codes) : undefined,
    waypoint_statuses: statuses?.map((each) =>
      each.waypoint_status === WAYPOINT.PENDING ? { ...each, waypoint_status: rest } : each,
    ),
  };
}
