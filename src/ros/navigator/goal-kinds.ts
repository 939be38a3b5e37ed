import type { Pose } from '../../geometry/pose.js';
import type { Nav2Fields } from '../../navigation/mobile-base.js';
import { pendingStatuses } from '../../navigation/waypoint-status.js';

/** The keys through which a navigator and its trees talk. */
export interface NavigatorKeys {
  readonly goal: string;
  readonly goals: string;
  readonly path: string;
  readonly trackingFeedback: string;
  readonly waypointStatuses: string;
  /** The result of a goal that fails has the lowest code that one of these holds. */
  readonly errorCodes: readonly string[];
}

/** Nav2's own defaults, from Kilted on. Jazzy's trees write no other keys that matter. */
const ERROR_PREFIXES = `assisted_teleop backup compute_path dock_robot drive_on_heading follow_object follow_path
  nav_thru_poses nav_to_pose spin undock_robot wait`.split(/\s+/);

export const DEFAULT_KEYS: NavigatorKeys = {
  goal: 'goal',
  goals: 'goals',
  path: 'path',
  trackingFeedback: 'tracking_feedback',
  waypointStatuses: 'waypoint_statuses',
  errorCodes: ERROR_PREFIXES.map((prefix) => `${prefix}_error_code`),
};

/** One of a navigator's two actions. */
export interface GoalKind {
  readonly type: string;
  readonly server: string;
  /** The poses of a goal. */
  posesOf(goal: Nav2Fields): readonly Pose[];
  /** The keys that give a tree those poses. */
  keysFor(poses: readonly Pose[], keys: NavigatorKeys): Record<string, unknown>;
}

export const TO_POSE: GoalKind = {
  type: 'nav2_msgs/action/NavigateToPose',
  server: 'navigate_to_pose',
  posesOf: ({ pose }) => [pose as Pose],
  keysFor: ([pose], keys) => ({ [keys.goal]: pose }),
};

export const THROUGH_POSES: GoalKind = {
  type: 'nav2_msgs/action/NavigateThroughPoses',
  server: 'navigate_through_poses',
  posesOf: ({ poses }) => poses as Pose[],
  keysFor: (poses, keys) => ({ [keys.goals]: poses, [keys.waypointStatuses]: pendingStatuses(poses) }),
};
