/** File readers. Each loads its parsers on first use, so a program that reads no such file does not pay for them. */
import type { OccupancyMap } from '../geometry/occupancy-map.js';
import type { Pose } from '../geometry/pose.js';
import type { Locations } from '../mission/locations.js';
import { readText } from '../platform/read-file.js';

/**
 * Reads a ROS map or mask: its YAML file and the image that the file names.
 *
 * @throws InputError with the file, the place and the cause.
 */
export async function readMap(file: string): Promise<OccupancyMap> {
  return (await import('./map/read-map.js')).readMapSync(file);
}

/**
 * Reads a list of waypoints: JSON or YAML with a position and an orientation each, or CSV with x, y and yaw.
 *
 * @throws InputError with the file, the line and the cause.
 */
export async function readWaypoints(file: string): Promise<Pose[]> {
  const text = readText(file, { maxBytes: 4_000_000 });
  return (await import('../geometry/waypoints/parse-waypoints.js')).parseWaypoints(text, { file });
}

/**
 * Reads YAML or JSON that maps names to poses.
 *
 * @throws InputError with the file, the line and the cause.
 */
export async function readLocations(file: string): Promise<Locations> {
  const text = readText(file, { maxBytes: 4_000_000 });
  return (await import('../mission/parse-locations.js')).parseLocations(text, { file });
}
