/** A point or a direction, in metres. */
export interface Vector3 {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** A rotation. As text, the order is `x;y;z;w`. */
export interface Quaternion {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly w: number;
}

/** A position and an orientation, shaped like ROS's `geometry_msgs/Pose`. */
export interface Pose {
  readonly position: Vector3;
  readonly orientation: Quaternion;
  /** The frame that it is given in. When absent, the reader's own: the map for a base, the base link for an arm. */
  readonly frame?: string;
  /** The moment at which its frame counts, in milliseconds since the epoch. When absent, that of its use. */
  readonly stampedAt?: number;
  /** What reports and plots call it: a location's name, or a waypoint's. */
  readonly name?: string;
}
