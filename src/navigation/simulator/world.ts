import { MapFrame, OCCUPIED } from '../../geometry/occupancy-map.js';
import type { Point } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { atOnce, type Work } from '../../tree/slices.js';
import type { Obstacle, Scenery } from '../mobile-base.js';
import { type Path, pathAlong } from '../path.js';
import { type Costmap, costmapOf, type Footprint } from '../planner/costmap.js';
import { checkMap } from '../planner/grid-planner.js';
import { inCell, RoutePlanner } from '../planner/route-planner.js';
import { halfSizeOf, withKeepOut, withObstacles } from './overlays.js';

/** The floor at one moment. It is replaced when an obstacle comes or goes. */
export interface Floor {
  plan(start: Pose, goal: Pose): Work<Path>;
  /** The share of the line, from 0 to 1, that the robot's centre can drive. */
  freeShare(from: Point, to: Point): number;
}

const ENDLESS_FLOOR: Floor = {
  // biome-ignore lint/correctness/useYield: a straight line takes one slice.
  *plan(start, goal) {
    return pathAlong([start.position, goal.position], goal);
  },
  freeShare: () => 1,
};

class MappedFloor implements Floor {
  readonly #planner: RoutePlanner;
  readonly #costmap: Costmap;

  constructor(costmap: Costmap) {
    this.#planner = new RoutePlanner(costmap);
    this.#costmap = costmap;
  }

  plan(start: Pose, goal: Pose): Work<Path> {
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
  readonly #speedMask: MapFrame | undefined;
  readonly #obstacles = new Set<Obstacle>();
  /** Of the map and the keep-out mask, with no obstacle. */
  #bare: Costmap | undefined;
  #floor: Floor | undefined;
  #validUntilMs = Infinity;

  constructor(
    { map, keepOut, speedMask, obstacles = [] }: Scenery,
    readonly footprint: Footprint,
  ) {
    if (keepOut && !map) throw new TypeError('A keep-out mask needs a map.');
    for (const [option, given] of Object.entries({ map, keepOut, speedMask })) if (given) checkMap(given, option);
    this.#speedMask = speedMask && new MapFrame(speedMask);
    this.scenery = { map, keepOut, speedMask, obstacles: [] };
    for (const obstacle of obstacles) this.add(obstacle);
  }

  /** Works out where the robot fits, which on a large map takes too long to do between two steps. */
  *survey(): Work<Costmap | undefined> {
    const { map, keepOut } = this.scenery;
    if (map) this.#bare ??= yield* costmapOf(keepOut ? yield* withKeepOut(map, keepOut) : map, this.footprint);
    return this.#bare;
  }

  /** Returns a function that takes it away again. */
  add(obstacle: Obstacle): () => void {
    if (!this.scenery.map) throw new TypeError('An obstacle needs a map to stand on.');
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
    if (this.#floor && timeMs < this.#validUntilMs) return this.#floor;
    const bare = this.scenery.map && atOnce(this.survey());
    if (!bare) return ENDLESS_FLOOR;
    const present: Obstacle[] = [];
    this.#validUntilMs = Infinity;
    for (const obstacle of this.#obstacles) {
      const { fromMs = 0, untilMs = Infinity } = obstacle;
      if (timeMs >= untilMs) continue;
      if (timeMs >= fromMs) present.push(obstacle);
      this.#validUntilMs = Math.min(this.#validUntilMs, timeMs < fromMs ? fromMs : untilMs);
    }
    this.#floor = new MappedFloor(withObstacles(bare, present));
    return this.#floor;
  }

  /** The share of its top speed that the robot may have there. As in Nav2, a limit of 0 means none. */
  speedShareAt(place: Point): number {
    const value = this.#speedMask?.valueAt(place) ?? 0;
    return value > 0 && value < OCCUPIED ? 1 - value / OCCUPIED : 1;
  }
}
