import { bearing, planarDistance, wrapAngle } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import { yawOf } from '../geometry/quaternion.js';
import { indexNear, lengthOf, type Path } from './path.js';

/** How well a robot keeps to its path, with the fields of `nav2_msgs/TrackingFeedback`. */
export interface TrackingFeedback {
  /** In metres: positive to the left of the path, negative to the right. */
  readonly position_tracking_error: number;
  /** In radians, from the path's direction to the robot's. */
  readonly heading_tracking_error: number;
  readonly current_path_index: number;
  readonly robot_pose: Pose;
  readonly distance_to_goal: number;
  readonly speed: number;
  readonly remaining_path_length: number;
}

/** The length of the path from this pose of it to its end. */
export function lengthFrom({ poses }: Path, index: number): number {
  return lengthOf({ poses: poses.slice(index) });
}

/** What Lyrical's controller reports, for a base that does not. The path must not be empty. */
export function trackingOf(path: Path, robot: Pose, speed: number): TrackingFeedback {
  const { poses } = path;
  const index = indexNear(path, robot.position);
  const start = Math.max(Math.min(index, poses.length - 2), 0);
  const [from, to] = [poses[start].position, (poses[start + 1] ?? poses[start]).position];
  const direction = bearing(from, to);
  const [dx, dy] = [robot.position.x - from.x, robot.position.y - from.y];
  return {
    position_tracking_error: dy * Math.cos(direction) - dx * Math.sin(direction),
    heading_tracking_error: wrapAngle((yawOf(robot.orientation) ?? direction) - direction),
    current_path_index: index,
    robot_pose: robot,
    distance_to_goal: planarDistance(robot.position, poses[poses.length - 1].position),
    speed,
    remaining_path_length: lengthFrom(path, index),
  };
}
