import { MapFrame, OCCUPIED } from '../../geometry/occupancy-map.js';
import type { Point } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { Work } from '../../tree/slices.js';
import type { Obstacle, Scenery } from '../mobile-base.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { type Path, pathAlong } from '../path.js';
import { type Costmap, costmapOf, type Footprint } from '../planner/costmap.js';
import { type Disc, routeRound } from '../planner/discs.js';
import { checkMap } from '../planner/grid-planner.js';
import { inCell, RoutePlanner } from '../planner/route-planner.js';
import { halfSizeOf, withKeepOut, withObstacles } from './overlays.js';

/** The map with its obstacles, at one moment. It is replaced when an obstacle comes or goes. */
export interface Ground {
  /** @param discs Places to keep out of besides. */
  plan(start: Pose, goal: Pose, discs: readonly Disc[]): Work<Path>;
  /** The share of the line, from 0 to 1, that the robot's centre can drive. */
  freeShare(from: Point, to: Point): number;
}

const ENDLESS_GROUND: Ground = {
  *plan(start, goal, discs) {
    const corners =
      discs.length > 0 ? yield* routeRound(discs, start.position, goal.position) : [start.position, goal.position];
    if (corners) return yield* pathAlong(corners, goal);
    throw new NavigationError(ERROR_CODES.computePathToPose.NO_VALID_PATH, 'Other robots stand all round');
  },
  freeShare: () => 1,
};

/** A change of the obstacles that takes no more slices than this holds at once. On a huge map it takes a moment. */
const SLICES_AT_ONCE = 4;

class MappedGround implements Ground {
  readonly #planner: RoutePlanner;
  readonly #costmap: Costmap;

  constructor(costmap: Costmap) {
    this.#planner = new RoutePlanner(costmap);
    this.#costmap = costmap;
  }

  plan(start: Pose, goal: Pose, discs: readonly Disc[]): Work<Path> {
    return this.#planner.plan(start, goal, discs);
  }

  freeShare(from: Point, to: Point): number {
    const { frame } = this.#costmap;
    return this.#costmap.freeShare(inCell(frame.toCells(from)), inCell(frame.toCells(to)));
  }
}

/** What a simulated robot drives in. It needs no timer: the ground is brought up to date when it is asked for. */
export class World {
  /** With every obstacle that it has had. */
  readonly scenery: Scenery & { obstacles: Obstacle[] };
  readonly #speedMask: MapFrame | undefined;
  readonly #obstacles = new Set<Obstacle>();
  /** Of the map and the keep-out mask, with no obstacle. */
  #bare: Costmap | undefined;
  #ground = ENDLESS_GROUND;
  #change: Work<Ground> | undefined;
  #validUntilMs = -Infinity;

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
    this.#validUntilMs = -Infinity;
    return () => {
      if (this.#obstacles.delete(own)) this.#validUntilMs = -Infinity;
    };
  }

  /** Whether `groundAt` still gives the ground from before a change. */
  get isChanging(): boolean {
    return this.#change !== undefined;
  }

  groundAt(timeMs: number): Ground {
    if (timeMs >= this.#validUntilMs) {
      this.#change = this.#groundWith(this.#presentAt(timeMs));
      for (let slice = 0; slice < SLICES_AT_ONCE; slice++) this.#goOn();
    }
    return this.#ground;
  }

  /** Works until `groundAt` is up to date. Several may do so at once. */
  *catchUp(timeMs: number): Work<void> {
    for (this.groundAt(timeMs); this.#change; this.#goOn()) yield;
  }

  #goOn(): void {
    const slice = this.#change?.next();
    if (slice?.done) [this.#ground, this.#change] = [slice.value, undefined];
  }

  *#groundWith(obstacles: readonly Obstacle[]): Work<Ground> {
    const { map, keepOut } = this.scenery;
    if (!map) return ENDLESS_GROUND;
    this.#bare ??= yield* costmapOf(keepOut ? yield* withKeepOut(map, keepOut) : map, this.footprint);
    return new MappedGround(yield* withObstacles(this.#bare, obstacles));
  }

  #presentAt(timeMs: number): Obstacle[] {
    const present: Obstacle[] = [];
    this.#validUntilMs = Infinity;
    for (const obstacle of this.#obstacles) {
      const { fromMs = 0, untilMs = Infinity } = obstacle;
      if (timeMs >= untilMs) continue;
      if (timeMs >= fromMs) present.push(obstacle);
      this.#validUntilMs = Math.min(this.#validUntilMs, timeMs < fromMs ? fromMs : untilMs);
    }
    return present;
  }

  /** The share of its top speed that the robot may have there. As in Nav2, a limit of 0 means none. */
  speedShareAt(place: Point): number {
    const value = this.#speedMask?.valueAt(place) ?? 0;
    return value > 0 && value < OCCUPIED ? 1 - value / OCCUPIED : 1;
  }
}
