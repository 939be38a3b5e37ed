import type { OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Pose } from '../../geometry/pose.js';
import { yawOf } from '../../geometry/quaternion.js';

/** A `nav_msgs/OccupancyGrid`. */
export interface OccupancyGrid {
  readonly info: {
    readonly width: number;
    readonly height: number;
    readonly resolution: number;
    readonly origin: Pose;
  };
  readonly data: ArrayLike<number>;
}

const maps = new WeakMap<OccupancyGrid, OccupancyMap>();

/** The same map for the same message. Undefined for one that is empty, or whose cells do not fit its size. */
export function mapOf(grid: OccupancyGrid): OccupancyMap | undefined {
  const { width, height, resolution, origin } = grid.info;
  if (!(resolution > 0 && grid.data.length > 0 && grid.data.length === width * height)) return undefined;
  const map = maps.get(grid) ?? {
    ...{ width, height, resolution, data: Int8Array.from(grid.data) },
    origin: { x: origin.position.x, y: origin.position.y, yaw: yawOf(origin.orientation) ?? 0 },
  };
  maps.set(grid, map);
  return map;
}
