import { MapFrame, OCCUPIED, type OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Point } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { Obstacle, Scenery } from '../mobile-base.js';
import { type Path, pathAlong } from '../path.js';
import { type Costmap, costmapOf, type Footprint } from '../planner/costmap.js';
import { GridPlanner, inCell } from '../planner/grid-planner.js';

/** The floor at one moment. It is replaced when an obstacle comes or goes. */
export interface Floor {
  plan(start: Pose, goal: Pose): Path;
  /** The share of the line, from 0 to 1, that the robot's centre can drive. */
  freeShare(from: Point, to: Point): number;
}

const ENDLESS_FLOOR: Floor = {
  plan: (start, goal) => pathAlong([start.position, goal.position], goal),
  freeShare: () => 1,
};

class MappedFloor implements Floor {
  readonly #planner: GridPlanner;
  readonly #costmap: Costmap;

  constructor(map: OccupancyMap, footprint: Footprint) {
    this.#planner = new GridPlanner(map, footprint);
    this.#costmap = costmapOf(map, footprint);
  }

  plan(start: Pose, goal: Pose): Path {
    return this.#planner.plan(start, goal);
  }

  freeShare(from: Point, to: Point): number {
    const { frame } = this.#costmap;
    return this.#costmap.freeShare(inCell(frame.toCells(from)), inCell(frame.toCells(to)));
  }
}

/** What a simulated robot drives in. It needs no timer: the floor is brought up to date when it is asked for. */
export class World {
  /** With every obstacle that it has had. */
  readonly scenery: Scenery & { obstacles: Obstacle[] };
  readonly #map: OccupancyMap | undefined;
  readonly #speedMask: MapFrame | undefined;
  readonly #obstacles = new Set<Obstacle>();
  #floor: Floor | undefined;
  #validUntilMs = Infinity;

  constructor(
    { map, keepOut, speedMask, obstacles = [] }: Scenery,
    readonly footprint: Footprint,
  ) {
    if (keepOut && !map) throw new TypeError('A keep-out mask needs a map.');
    this.#map = map && keepOut ? withKeepOut(map, keepOut) : map;
    this.#speedMask = speedMask && new MapFrame(speedMask);
    this.scenery = { map, keepOut, speedMask, obstacles: [] };
    for (const obstacle of obstacles) this.add(obstacle);
  }

  /** Returns a function that takes it away again. */
  add(obstacle: Obstacle): () => void {
    if (!this.#map) throw new TypeError('An obstacle needs a map to stand on.');
    const { x, y } = halfSizeOf(obstacle);
    if (!(x > 0 && y > 0 && Number.isFinite(obstacle.x + obstacle.y + x + y))) {
      throw new RangeError('An obstacle needs a finite x and y, and a radius, or a width and a height, above 0.');
    }
    const own = { ...obstacle };
    this.#obstacles.add(own);
    this.scenery.obstacles.push(own);
    this.#floor = undefined;
    return () => {
      if (this.#obstacles.delete(own)) this.#floor = undefined;
    };
  }

  floorAt(timeMs: number): Floor {
    if (!this.#map) return ENDLESS_FLOOR;
    if (this.#floor && timeMs < this.#validUntilMs) return this.#floor;
    const present: Obstacle[] = [];
    this.#validUntilMs = Infinity;
    for (const obstacle of this.#obstacles) {
      const { fromMs = 0, untilMs = Infinity } = obstacle;
      if (timeMs >= untilMs) continue;
      if (timeMs >= fromMs) present.push(obstacle);
      this.#validUntilMs = Math.min(this.#validUntilMs, timeMs < fromMs ? fromMs : untilMs);
    }
    this.#floor = new MappedFloor(present.length > 0 ? withObstacles(this.#map, present) : this.#map, this.footprint);
    return this.#floor;
  }

  /** The share of its top speed that the robot may have there. As in Nav2, a limit of 0 means none. */
  speedShareAt(place: Point): number {
    const value = this.#speedMask?.valueAt(place) ?? 0;
    return value > 0 && value < OCCUPIED ? 1 - value / OCCUPIED : 1;
  }
}

export function halfSizeOf(obstacle: Obstacle): Point {
  if ('radius' in obstacle) return { x: obstacle.radius, y: obstacle.radius };
  return { x: obstacle.width / 2, y: obstacle.height / 2 };
}

/** The mask may have its own size, origin and resolution. Its lighter zones add to the cost. */
function withKeepOut(map: OccupancyMap, mask: OccupancyMap): OccupancyMap {
  const [frame, maskFrame] = [new MapFrame(map), new MapFrame(mask)];
  const data = map.data.map((value, cell) => {
    const centre = frame.toWorld({ x: (cell % map.width) + 0.5, y: Math.floor(cell / map.width) + 0.5 });
    const masked = maskFrame.valueAt(centre) ?? 0;
    return masked > 0 ? Math.max(value, masked) : value;
  });
  return { ...map, data };
}

/** An obstacle is grown by half a cell, so that even the thinnest leaves no gap. */
function withObstacles(map: OccupancyMap, obstacles: readonly Obstacle[]): OccupancyMap {
  const frame = new MapFrame(map);
  const data = map.data.slice();
  const margin = map.resolution / 2 + 1e-9;
  for (const obstacle of obstacles) {
    const half = halfSizeOf(obstacle);
    const centre = frame.toCells(obstacle);
    const reach = Math.hypot(half.x, half.y) / map.resolution + 1;
    for (let row = Math.max(0, Math.floor(centre.y - reach)); row < Math.min(map.height, centre.y + reach); row++) {
      for (let col = Math.max(0, Math.floor(centre.x - reach)); col < Math.min(map.width, centre.x + reach); col++) {
        const { x, y } = frame.toWorld({ x: col + 0.5, y: row + 0.5 });
        const [dx, dy] = [Math.abs(x - obstacle.x) - margin, Math.abs(y - obstacle.y) - margin];
        const isInside =
          'radius' in obstacle ? Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) <= half.x : dx <= half.x && dy <= half.y;
        if (isInside) data[row * map.width + col] = OCCUPIED;
      }
    }
  }
  return { ...map, data };
}
