import type { Pose, Quaternion, Vector3 } from '../../geometry/pose.js';
import { IDENTITY_ROTATION, isAnyOrientation } from '../../geometry/quaternion.js';
import { type RosTime, toMilliseconds } from './time.js';

/** A `geometry_msgs/PoseStamped`. */
export type PoseStamped = {
  readonly header: { readonly frame_id: string; readonly stamp?: RosTime };
  readonly pose: { readonly position: Vector3; readonly orientation: Quaternion };
};

/** The stamp stays 0, which TF reads as "the latest". ROS cannot say "any heading", so that becomes a yaw of 0. */
export function toPoseStamped({ position, orientation, frame }: Pose, defaultFrame = 'map'): PoseStamped {
  return {
    header: { frame_id: frame ?? defaultFrame },
    pose: { position, orientation: isAnyOrientation(orientation) ? IDENTITY_ROTATION : orientation },
  };
}

export function fromPoseStamped({ header, pose }: PoseStamped, defaultFrame?: string): Pose {
  const frame = header.frame_id || defaultFrame;
  const stampedAt = header.stamp ? toMilliseconds(header.stamp) : 0;
  return frame ? { ...pose, frame, ...(stampedAt > 0 && { stampedAt }) } : pose;
}
