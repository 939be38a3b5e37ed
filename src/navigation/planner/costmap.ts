import { MapFrame, OCCUPIED, type OccupancyMap, UNKNOWN } from '../../geometry/occupancy-map.js';
import type { Point } from '../../geometry/planar.js';
import type { Work } from '../../tree/slices.js';
import { eachClearanceRow } from './clearance.js';
import { copyInto } from './each-row.js';

/** What it costs to cross a cell. */
export const BLOCKED = 0;
export const OPEN_FLOOR = 8;
const BESIDE_A_WALL = 32;
const UNEXPLORED = 64;

/** A gap to a wall that is wider than this, in metres, costs nothing extra. */
const COMFORTABLE_GAP = 0.4;

/** A line that passes this near a cell's corner, in cells, needs the cells on both sides of it free. */
const CORNER = 1e-7;

export interface Footprint {
  readonly radius: number;
  readonly allowUnknown: boolean;
}

/** The cells from `left` and `bottom` up to, but without, `right` and `top`. */
export interface CellRange {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

/**
 * A map as a round robot sees it. As in Nav2, a cell is blocked when an occupied cell's centre is within the radius of
 * its own. Points here are in cells, not metres.
 */
export class Costmap {
  readonly frame: MapFrame;
  readonly stride: number;
  /** The share of the last line that was walked before it met a blocked cell. */
  #walked = 1;

  constructor(
    readonly map: OccupancyMap,
    readonly footprint: Footprint,
    /** Row by row, inside a border of blocked cells, so that no search needs to check bounds. */
    readonly weights: Uint8Array,
  ) {
    this.frame = new MapFrame(map);
    this.stride = map.width + 2;
  }

  /** The costmap of a map that differs from this one's only in those ranges. Only the cells near them are weighed again. */
  *patched(map: OccupancyMap, changed: readonly CellRange[]): Work<Costmap> {
    const weights = yield* copyInto(new Uint8Array(this.weights.length), this.weights);
    const reach = Math.ceil((this.footprint.radius + COMFORTABLE_GAP) / map.resolution) + 1;
    const grown = ({ left, right, bottom, top }: CellRange): CellRange => ({
      left: Math.max(0, left - reach),
      right: Math.min(map.width, right + reach),
      bottom: Math.max(0, bottom - reach),
      top: Math.min(map.height, top + reach),
    });
    for (const range of changed.filter(({ left, right, bottom, top }) => left < right && bottom < top)) {
      const affected = grown(range);
      const seen = grown(affected);
      const part = yield* weigh(cropped(map, seen), this.footprint);
      for (let y = affected.bottom; y < affected.top; y++) {
        const from = part.cellAt({ x: affected.left - seen.left, y: y - seen.bottom });
        const row = part.weights.subarray(from, from + affected.right - affected.left);
        weights.set(row, this.cellAt({ x: affected.left, y }));
      }
    }
    return new Costmap(map, this.footprint, weights);
  }

  contains({ x, y }: Point): boolean {
    return x >= 0 && y >= 0 && x < this.map.width && y < this.map.height;
  }

  cellAt({ x, y }: Point): number {
    return (Math.floor(y) + 1) * this.stride + Math.floor(x) + 1;
  }

  centreOf(cell: number): Point {
    return { x: (cell % this.stride) - 0.5, y: Math.floor(cell / this.stride) - 0.5 };
  }

  /** The share of the line, from 0 to 1, that a robot can drive before it meets a blocked cell. */
  freeShare(from: Point, to: Point): number {
    this.costOfLine(from, to);
    return this.#walked;
  }

  /** The sum, over the cells that the line crosses, of its length in each times the weight. Infinity if it is blocked. */
  costOfLine(from: Point, to: Point): number {
    const { weights } = this;
    this.#walked = 0;
    if (!this.contains(from)) return Infinity;
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const length = Math.sqrt(dx * dx + dy * dy);
    const stepX = dx > 0 ? 1 : -1;
    const stepY = dy > 0 ? this.stride : -this.stride;
    // Distances along the line: between two crossings of each kind, and to the next one.
    const perX = length / Math.abs(dx);
    const perY = length / Math.abs(dy);
    let nextX = dx === 0 ? Infinity : Math.abs(Math.floor(from.x) + (dx > 0 ? 1 : 0) - from.x) * perX;
    let nextY = dy === 0 ? Infinity : Math.abs(Math.floor(from.y) + (dy > 0 ? 1 : 0) - from.y) * perY;
    let cell = this.cellAt(from);
    let done = 0;
    let cost = 0;
    while (weights[cell] !== BLOCKED) {
      const next = Math.min(nextX, nextY);
      cost += (Math.min(next, length) - done) * weights[cell];
      if (next > length) {
        this.#walked = 1;
        return cost;
      }
      done = next;
      const crossesX = nextX < next + CORNER;
      const crossesY = nextY < next + CORNER;
      if (crossesX && crossesY && (weights[cell + stepX] === BLOCKED || weights[cell + stepY] === BLOCKED)) break;
      if (crossesX) {
        cell += stepX;
        nextX += perX;
      }
      if (crossesY) {
        cell += stepY;
        nextY += perY;
      }
    }
    this.#walked = done === 0 ? 0 : Math.min(done / length, 1 - Number.EPSILON);
    return Infinity;
  }
}

function* weigh(map: OccupancyMap, footprint: Footprint): Work<Costmap> {
  const { width, height, resolution, data } = map;
  const weights = new Uint8Array((width + 2) * (height + 2));
  const radius = footprint.radius / resolution + 1e-9;
  const gap = COMFORTABLE_GAP / resolution;
  const farSquared = (radius + gap) ** 2;
  const unknown = footprint.allowUnknown ? UNEXPLORED : BLOCKED;
  const weightOf = (value: number, squared: number): number => {
    const nearness = Math.max(0, 1 - (Math.sqrt(squared) - radius) / gap);
    const extra = (BESIDE_A_WALL - OPEN_FLOOR) * Math.max(nearness * nearness, value / OCCUPIED);
    return nearness >= 1 ? BLOCKED : value === UNKNOWN ? unknown : OPEN_FLOOR + Math.round(extra);
  };
  yield* eachClearanceRow(map, radius + gap, (row, squared) => {
    for (let x = 0, cell = (row + 1) * (width + 2) + 1; x < width; x++, cell++) {
      const value = data[row * width + x];
      weights[cell] = value === 0 && squared[x] >= farSquared ? OPEN_FLOOR : weightOf(value, squared[x]);
    }
  });
  return new Costmap(map, footprint, weights);
}

/** Only its cells count: the origin is not moved. */
function cropped(map: OccupancyMap, { left, right, bottom, top }: CellRange): OccupancyMap {
  const [width, height] = [right - left, top - bottom];
  const data = new Int8Array(width * height);
  for (let row = 0, from = bottom * map.width + left; row < height; row++, from += map.width) {
    data.set(map.data.slice(from, from + width), row * width);
  }
  return { ...map, width, height, data };
}

const latest = new WeakMap<OccupancyMap, Costmap>();

/** Robots of one size share a map's costmap, and so do the many runs of a rehearsal. */
export function* costmapOf(map: OccupancyMap, footprint: Footprint): Work<Costmap> {
  const known = latest.get(map);
  if (known?.footprint.radius === footprint.radius && known.footprint.allowUnknown === footprint.allowUnknown) {
    return known;
  }
  const costmap = yield* weigh(map, footprint);
  latest.set(map, costmap);
  return costmap;
}
