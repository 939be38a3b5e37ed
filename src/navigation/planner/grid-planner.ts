import type { OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Pose } from '../../geometry/pose.js';
import { inSlices, type Work } from '../../tree/slices.js';
import type { Path } from '../path.js';
import { costmapOf, type Footprint } from './costmap.js';
import { RoutePlanner } from './route-planner.js';

/** The robot that routes are planned for. */
export interface GridPlannerOptions {
  /** The robot's radius in metres: 0.22 by default. */
  readonly radius?: number;
  /** Whether a route may cross unknown cells, at a high cost: true by default, as in Nav2. */
  readonly allowUnknown?: boolean;
}

export function footprintOf({ radius = 0.22, allowUnknown = true }: GridPlannerOptions): Footprint {
  if (Number.isFinite(radius) && radius >= 0) return { radius, allowUnknown };
  throw new RangeError(`radius must be 0 or more metres, not ${radius}.`);
}

/** Plans smooth routes for a round robot that keep away from walls where there is room. The map must not change. */
export class GridPlanner {
  readonly #map: OccupancyMap;
  readonly #footprint: Footprint;
  #routes: RoutePlanner | undefined;

  constructor(map: OccupancyMap, options: GridPlannerOptions = {}) {
    this.#map = checkMap(map, 'map');
    this.#footprint = footprintOf(options);
  }

  /**
   * A path that ends with the goal, with a pose about every 10 cm. A long search lets other work run meanwhile, and
   * rejects with the signal's reason when that aborts. In an action, give the promise to `hold`.
   *
   * @throws NavigationError with Nav2's code: 203 or 204 for a start or goal outside the map, 205 or 206 for one where
   * the robot does not fit, 208 when there is no route.
   */
  plan(start: Pose, goal: Pose, { signal }: { readonly signal?: AbortSignal } = {}): Promise<Path> {
    return inSlices(this.#plan(start, goal), signal);
  }

  *#plan(start: Pose, goal: Pose): Work<Path> {
    this.#routes ??= new RoutePlanner(yield* costmapOf(this.#map, this.#footprint));
    return yield* this.#routes.plan(start, goal);
  }
}

/** A program may make its own map, or give a file's name or a promise in its place. */
export function checkMap(map: OccupancyMap, option: string): OccupancyMap {
  const { width, height, resolution, origin, data } = map ?? {};
  if (
    width > 0 &&
    data?.length === width * height &&
    resolution > 0 &&
    Number.isFinite(origin?.x + origin?.y + origin?.yaw)
  )
    return map;
  throw new TypeError(
    `${option} must be a map, as "await readMap(file)" gives: a resolution, an origin with x, y and yaw, and width times height cells of data.`,
  );
}
