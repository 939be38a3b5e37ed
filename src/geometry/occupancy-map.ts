import type { PlanarPose, Point } from './planar.js';

/** A floor plan, shaped like ROS's `nav_msgs/OccupancyGrid`. */
export interface OccupancyMap {
  /** In cells. */
  readonly width: number;
  readonly height: number;
  /** The side of a cell, in metres. */
  readonly resolution: number;
  /** The lower left corner of the first cell. */
  readonly origin: PlanarPose;
  /** Row by row from the origin: 0 is free, 100 is occupied and -1 is unknown. */
  readonly data: Int8Array;
}

/** The value of a cell that holds an obstacle. */
export const OCCUPIED = 100;
/** The value of a cell of which nothing is known. */
export const UNKNOWN = -1;

/** Converts between metres in the world and a map's cells. Cell (i, j) reaches from (i, j) to (i + 1, j + 1). */
export class MapFrame {
  readonly #cos: number;
  readonly #sin: number;

  constructor(readonly map: OccupancyMap) {
    this.#cos = Math.cos(map.origin.yaw);
    this.#sin = Math.sin(map.origin.yaw);
  }

  toCells(point: Point): Point {
    const { origin, resolution } = this.map;
    const x = (point.x - origin.x) / resolution;
    const y = (point.y - origin.y) / resolution;
    return { x: x * this.#cos + y * this.#sin, y: y * this.#cos - x * this.#sin };
  }

  toWorld({ x, y }: Point): Point {
    const { origin, resolution } = this.map;
    return {
      x: origin.x + (x * this.#cos - y * this.#sin) * resolution,
      y: origin.y + (x * this.#sin + y * this.#cos) * resolution,
    };
  }

  /** The map's value at a place in the world, or undefined outside the map. */
  valueAt(point: Point): number | undefined {
    const { width, height, data } = this.map;
    const { x, y } = this.toCells(point);
    return x >= 0 && y >= 0 && x < width && y < height ? data[Math.floor(y) * width + Math.floor(x)] : undefined;
  }
}
