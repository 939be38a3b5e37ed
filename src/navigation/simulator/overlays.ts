// What is laid over a map before a simulated robot drives on it.
import { MapFrame, OCCUPIED, type OccupancyMap } from '../../geometry/occupancy-map.js';
import type { Point } from '../../geometry/planar.js';
import type { Work } from '../../tree/slices.js';
import type { Obstacle } from '../mobile-base.js';
import type { CellRange, Costmap } from '../planner/costmap.js';
import { copyInto, eachRow } from '../planner/each-row.js';

export function halfSizeOf(obstacle: Obstacle): Point {
  if ('radius' in obstacle) return { x: obstacle.radius, y: obstacle.radius };
  return { x: obstacle.width / 2, y: obstacle.height / 2 };
}

/** The last map that each mask was laid over, and the result, so that the runs of a rehearsal share its costmap. */
const masked = new WeakMap<OccupancyMap, { readonly map: OccupancyMap; readonly result: OccupancyMap }>();

/** The mask may have its own size, origin and resolution. Its lighter zones add to the cost. */
export function* withKeepOut(map: OccupancyMap, mask: OccupancyMap): Work<OccupancyMap> {
  const known = masked.get(mask);
  if (known?.map === map) return known.result;
  const [frame, maskFrame] = [new MapFrame(map), new MapFrame(mask)];
  const data = yield* copyInto(new Int8Array(map.data.length), map.data);
  yield* eachRow(map, (row) => {
    for (let column = 0, cell = row * map.width; column < map.width; column++, cell++) {
      const value = maskFrame.valueAt(frame.toWorld({ x: column + 0.5, y: row + 0.5 })) ?? 0;
      if (value > 0) data[cell] = Math.max(data[cell], value);
    }
  });
  const result = { ...map, data };
  masked.set(mask, { map, result });
  return result;
}

/** An obstacle is grown by half a cell, so that even the thinnest leaves no gap. */
export function* withObstacles(costmap: Costmap, obstacles: readonly Obstacle[]): Work<Costmap> {
  if (obstacles.length === 0) return costmap;
  const { map, frame } = costmap;
  const data = yield* copyInto(new Int8Array(map.data.length), map.data);
  const margin = map.resolution / 2 + 1e-9;
  const changed = obstacles.map((obstacle) => cellsUnder(obstacle, frame));
  for (const [i, obstacle] of obstacles.entries()) {
    const half = halfSizeOf(obstacle);
    const { left, right, bottom, top } = changed[i];
    yield* eachRow({ width: Math.max(1, right - left), height: top - bottom }, (offset) => {
      for (let column = left, row = bottom + offset; column < right; column++) {
        const { x, y } = frame.toWorld({ x: column + 0.5, y: row + 0.5 });
        const [dx, dy] = [Math.abs(x - obstacle.x) - margin, Math.abs(y - obstacle.y) - margin];
        const isInside =
          'radius' in obstacle ? Math.hypot(Math.max(dx, 0), Math.max(dy, 0)) <= half.x : dx <= half.x && dy <= half.y;
        if (isInside) data[row * map.width + column] = OCCUPIED;
      }
    });
  }
  return yield* costmap.patched({ ...map, data }, changed);
}

function cellsUnder(obstacle: Obstacle, frame: MapFrame): CellRange {
  const { width, height, resolution, origin } = frame.map;
  const half = halfSizeOf(obstacle);
  const centre = frame.toCells(obstacle);
  const [cos, sin] = [Math.abs(Math.cos(origin.yaw)), Math.abs(Math.sin(origin.yaw))];
  const across = (half.x * cos + half.y * sin) / resolution + 1;
  const along = (half.x * sin + half.y * cos) / resolution + 1;
  return {
    left: Math.max(0, Math.floor(centre.x - across)),
    right: Math.min(width, Math.ceil(centre.x + across)),
    bottom: Math.max(0, Math.floor(centre.y - along)),
    top: Math.min(height, Math.ceil(centre.y + along)),
  };
}
