import { type Point, planarDistance } from '../../geometry/planar.js';
import type { Work } from '../../tree/slices.js';
import type { Costmap } from './costmap.js';
import { type Disc, shareBefore } from './discs.js';

/** How far from a corner each pass of rounding may begin, in metres. */
const ROUNDING_PASSES = [0.3, 0.15];
export const POINTS_A_SLICE = 4096;

/** The corners of a line that is straighter and rounder than the grid's zigzag, is as free, and costs no more. */
export function* smooth(route: readonly Point[], costmap: Costmap, discs: readonly Disc[]): Work<Point[]> {
  const costOfCut = (from: Point, to: Point): number =>
    shareBefore(discs, from, to) < 1 ? Infinity : costmap.costOfLine(from, to);
  const costs = yield* runningCosts(route, costmap);
  let corners = yield* straighten(route, costs, costOfCut);
  for (const reach of ROUNDING_PASSES) {
    let budget = costs[route.length - 1] - (yield* runningCosts(corners, costmap))[corners.length - 1];
    const rounded = [corners[0]];
    // Each corner is cut off, as long as what that adds to the cost stays within what straightening has saved.
    for (let i = 1; i < corners.length - 1; i++) {
      const corner = corners[i];
      const [before, after] = [i - 1, i + 1].map((k) => towards(corner, corners[k], reach / costmap.map.resolution));
      const extra = costOfCut(before, after) - costmap.costOfLine(before, corner) - costmap.costOfLine(corner, after);
      if (extra <= budget) {
        budget -= extra;
        rounded.push(before, after);
      } else rounded.push(corner);
      if (i % (POINTS_A_SLICE / 8) === 0) yield;
    }
    corners = [...rounded, corners[corners.length - 1]];
  }
  return corners;
}

function* runningCosts(points: readonly Point[], costmap: Costmap): Work<number[]> {
  const costs = [0];
  for (let i = 1; i < points.length; i++) {
    costs.push(costs[i - 1] + costmap.costOfLine(points[i - 1], points[i]));
    if (i % POINTS_A_SLICE === 0) yield;
  }
  return costs;
}

/** From each corner, goes straight to a far point that is no dearer that way. Finds it by doubling, then halving. */
function* straighten(
  route: readonly Point[],
  costs: readonly number[],
  costOfCut: (from: Point, to: Point) => number,
): Work<Point[]> {
  const last = route.length - 1;
  const corners = [route[0]];
  for (let from = 0, sliceEnd = POINTS_A_SLICE; from < last; ) {
    let good = from + 1;
    let bad = last + 1;
    while (bad - good > 1) {
      const to = bad > last ? Math.min(2 * good - from, last) : (good + bad) >> 1;
      if (costOfCut(route[from], route[to]) <= costs[to] - costs[from] + 1e-6) good = to;
      else bad = to;
    }
    corners.push(route[good]);
    from = good;
    if (from < sliceEnd) continue;
    sliceEnd = from + POINTS_A_SLICE;
    yield;
  }
  return corners;
}

function towards(from: Point, to: Point, reach: number): Point {
  const share = Math.min(reach / planarDistance(from, to), 0.3);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
