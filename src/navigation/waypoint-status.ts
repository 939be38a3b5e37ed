import type { Pose } from '../geometry/pose.js';
import { parsePose } from '../geometry/read-pose.js';
import { isSamePose } from './path.js';

/** The values of `nav2_msgs/WaypointStatus`. */
export const WAYPOINT = { PENDING: 0, COMPLETED: 1, SKIPPED: 2, FAILED: 3 } as const;

/** What has become of one goal of a list, with the fields of `nav2_msgs/WaypointStatus`. */
export interface WaypointStatus {
  readonly waypoint_status: number;
  readonly waypoint_index: number;
  readonly waypoint_pose: Pose;
}

export function pendingStatuses(goals: readonly Pose[]): WaypointStatus[] {
  return goals.map((pose, index) => ({
    waypoint_status: WAYPOINT.PENDING,
    waypoint_index: index,
    waypoint_pose: pose,
  }));
}

/** Gives each of the goals this status. A pose that is listed twice gets it where it is first pending. */
export function withStatus(
  statuses: readonly WaypointStatus[],
  goals: readonly Pose[],
  status: number,
): WaypointStatus[] {
  const marked = [...statuses];
  for (const goal of goals) {
    // A port normalizes a pose each time that it reads one, so only the place is sure to be the same.
    const index = marked.findIndex(
      ({ waypoint_status, waypoint_pose }) =>
        waypoint_status === WAYPOINT.PENDING &&
        isSamePose({ ...parsePose(waypoint_pose), orientation: goal.orientation }, goal),
    );
    if (index >= 0) marked[index] = { ...marked[index], waypoint_status: status };
  }
  return marked;
}
