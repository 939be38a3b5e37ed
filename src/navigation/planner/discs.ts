import { type Point, planarDistance } from '../../geometry/planar.js';
import type { Work } from '../../tree/slices.js';

/** A place that a robot's centre must keep out of. */
export interface Disc extends Point {
  readonly radius: number;
}

/** A route goes round a disc along a polygon of this many corners. */
const CORNERS = 16;

/** The share of the line, from 0 to 1, that lies before it enters any of the discs. One that leads out of a disc is free of it. */
export function shareBefore(discs: readonly Disc[], from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  let share = 1;
  for (const { x, y, radius } of discs) {
    const towards = (x - from.x) * dx + (y - from.y) * dy;
    const outside = (x - from.x) ** 2 + (y - from.y) ** 2 - radius ** 2;
    const root = towards ** 2 - (dx * dx + dy * dy) * outside;
    if (towards > 0 && root > 0) share = Math.min(share, Math.max(0, outside / (towards + Math.sqrt(root))));
  }
  return share;
}

/** The corners of a short route round the discs on a floor with nothing else on it: A* among their polygons' corners. */
export function* routeRound(discs: readonly Disc[], start: Point, goal: Point): Work<Point[] | undefined> {
  const corners = discs.flatMap(({ x, y, radius }) =>
    Array.from({ length: CORNERS }, (_, i) => {
      const [angle, reach] = [(2 * Math.PI * i) / CORNERS, radius / Math.cos(Math.PI / CORNERS) + 1e-6];
      return { x: x + reach * Math.cos(angle), y: y + reach * Math.sin(angle) };
    }),
  );
  const open = new Map([goal, ...corners].map((point) => [point, { length: Infinity, route: [start] }]));
  let [here, reached] = [start, { length: 0, route: [start] }];
  while (here !== goal) {
    let [next, least] = [here, Infinity];
    for (const [point, best] of open) {
      const length = reached.length + planarDistance(here, point);
      if (length < best.length && shareBefore(discs, here, point) === 1)
        Object.assign(best, { length, route: [...reached.route, point] });
      const estimate = best.length + planarDistance(point, goal);
      if (estimate < least) [next, least] = [point, estimate];
    }
    if (least === Infinity) return undefined;
    [here, reached] = [next, open.get(next) ?? reached];
    open.delete(next);
    yield;
  }
  return reached.route;
}
