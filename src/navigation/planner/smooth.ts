import { type Point, planarDistance } from '../../geometry/planar.js';
import type { Costmap } from './costmap.js';

/** How far from a corner each pass of rounding may begin, in metres. */
const ROUNDING_PASSES = [0.3, 0.15];

/** The corners of a line that is straighter and rounder than the grid's zigzag, is as free, and costs no more. */
export function smooth(route: readonly Point[], costmap: Costmap): Point[] {
  const costs = runningCosts(route, costmap);
  let corners = straighten(route, costs, costmap);
  for (const reach of ROUNDING_PASSES) {
    const saved = costs[route.length - 1] - runningCosts(corners, costmap)[corners.length - 1];
    corners = roundCorners(corners, reach / costmap.map.resolution, saved, costmap);
  }
  return corners;
}

function runningCosts(points: readonly Point[], costmap: Costmap): number[] {
  const costs = [0];
  for (let i = 1; i < points.length; i++) costs.push(costs[i - 1] + costmap.costOfLine(points[i - 1], points[i]));
  return costs;
}

/** From each corner, goes straight to a far point that is no dearer that way. Finds it by doubling, then halving. */
function straighten(route: readonly Point[], costs: readonly number[], costmap: Costmap): Point[] {
  const last = route.length - 1;
  const corners = [route[0]];
  for (let from = 0; from < last; ) {
    const isShortcut = (to: number): boolean =>
      costmap.costOfLine(route[from], route[to]) <= costs[to] - costs[from] + 1e-6;
    let good = from + 1;
    let bad = last + 1;
    while (bad - good > 1) {
      const to = bad > last ? Math.min(2 * good - from, last) : (good + bad) >> 1;
      if (isShortcut(to)) good = to;
      else bad = to;
    }
    corners.push(route[good]);
    from = good;
  }
  return corners;
}

/** Cuts each corner off, as long as what that adds to the cost stays within the budget. */
function roundCorners(corners: readonly Point[], reach: number, budget: number, costmap: Costmap): Point[] {
  const rounded = [corners[0]];
  let left = budget;
  for (let i = 1; i < corners.length - 1; i++) {
    const corner = corners[i];
    const before = towards(corner, corners[i - 1], reach);
    const after = towards(corner, corners[i + 1], reach);
    const extra =
      costmap.costOfLine(before, after) - costmap.costOfLine(before, corner) - costmap.costOfLine(corner, after);
    if (extra <= left) {
      left -= extra;
      rounded.push(before, after);
    } else rounded.push(corner);
  }
  rounded.push(corners[corners.length - 1]);
  return rounded;
}

function towards(from: Point, to: Point, reach: number): Point {
  const share = Math.min(reach / planarDistance(from, to), 0.3);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
