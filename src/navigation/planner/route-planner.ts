import { OCCUPIED, UNKNOWN } from '../../geometry/occupancy-map.js';
import { formatPoint, type Point, planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { Work } from '../../tree/slices.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { type Path, pathAlong } from '../path.js';
import { BLOCKED, type Costmap } from './costmap.js';
import type { Disc } from './discs.js';
import { GridSearch } from './grid-search.js';
import { POINTS_A_SLICE, smooth } from './smooth.js';

const CODES = ERROR_CODES.computePathToPose;

/** Turns two poses into a smooth path on one costmap, or into the reason why there is none. */
export class RoutePlanner {
  readonly #costmap: Costmap;
  /** The last search, to go on with. A plan that finds it in use makes its own. */
  #idle: GridSearch | undefined;

  constructor(costmap: Costmap) {
    this.#costmap = costmap;
  }

  /** @param discs Places to keep out of besides, in metres. The start and the goal are outside them. */
  *plan(start: Pose, goal: Pose, discs: readonly Disc[] = []): Work<Path> {
    const costmap = this.#costmap;
    const from = this.#inMap(start.position, 'start', CODES.START_OUTSIDE_MAP);
    const to = this.#inMap(goal.position, 'goal', CODES.GOAL_OUTSIDE_MAP);
    this.#requireRoom(start.position, 'start', CODES.START_OCCUPIED);
    this.#requireRoom(goal.position, 'goal', CODES.GOAL_OCCUPIED);

    const inCells = discs.map((disc) => ({
      ...costmap.frame.toCells(disc),
      radius: disc.radius / costmap.map.resolution,
    }));
    const cells = yield* this.#route(costmap.cellAt(from), costmap.cellAt(to), inCells);
    if (!cells) {
      const ends = `from ${formatPoint(start.position)} to ${formatPoint(goal.position)}`;
      const cause = `There is no route ${ends} for a robot of radius ${costmap.footprint.radius} m`;
      throw new NavigationError(CODES.NO_VALID_PATH, cause);
    }
    const points = [inCell(from)];
    for (const cell of cells) if (points.push(costmap.centreOf(cell)) % POINTS_A_SLICE === 0) yield;
    points.push(inCell(to));
    const corners = yield* smooth(points, costmap, inCells);
    const between = corners.slice(1, -1).map((corner) => costmap.frame.toWorld(corner));
    return yield* pathAlong([start.position, ...between, goal.position], goal);
  }

  *#route(start: number, goal: number, discs: readonly Disc[]): Work<number[] | undefined> {
    const search = this.#idle ?? new GridSearch(this.#costmap);
    this.#idle = undefined;
    try {
      return yield* search.route(
        start,
        goal,
        discs.flatMap((disc) => this.#cellsIn(disc, [start, goal])),
      );
    } finally {
      this.#idle = search;
    }
  }

  /** The cells that reach into a disc, but none that is as far out as the route's ends. */
  #cellsIn(disc: Disc, ends: readonly number[]): number[] {
    const costmap = this.#costmap;
    const radius = Math.min(
      disc.radius + Math.SQRT1_2,
      ...ends.map((end) => planarDistance(disc, costmap.centreOf(end)) - 1e-6),
    );
    const cells: number[] = [];
    for (let y = Math.floor(disc.y - radius) + 0.5; y < disc.y + radius; y++) {
      for (let x = Math.floor(disc.x - radius) + 0.5; x < disc.x + radius; x++) {
        if (costmap.contains({ x, y }) && planarDistance(disc, { x, y }) < radius) cells.push(costmap.cellAt({ x, y }));
      }
    }
    return cells;
  }

  #inMap(place: Point, end: string, code: number): Point {
    const { frame, map } = this.#costmap;
    const point = frame.toCells(place);
    if (this.#costmap.contains(point)) return point;
    const extent = `${formatPoint(map.origin)} to ${formatPoint(frame.toWorld({ x: map.width, y: map.height }))}`;
    throw new NavigationError(
      code,
      `The ${end} ${formatPoint(place)} is outside the map, which reaches from ${extent}`,
    );
  }

  #requireRoom(place: Point, end: string, code: number): void {
    const { frame, weights, footprint } = this.#costmap;
    if (weights[this.#costmap.cellAt(frame.toCells(place))] !== BLOCKED) return;
    const value = frame.valueAt(place);
    let cause = `is nearer to an obstacle than the robot's radius of ${footprint.radius} m`;
    if (value === OCCUPIED) cause = 'lies in an obstacle';
    else if (value === UNKNOWN && !footprint.allowUnknown) cause = 'lies in unknown space';
    throw new NavigationError(code, `The ${end} ${formatPoint(place)} ${cause}`);
  }
}

/** Round numbers fall on the edges of cells, where a line would count as touching the cells on both sides. */
export function inCell({ x, y }: Point): Point {
  return { x: offEdge(x), y: offEdge(y) };
}

function offEdge(value: number): number {
  const edge = Math.floor(value);
  return edge + Math.min(Math.max(value - edge, 1e-4), 1 - 1e-4);
}
