import { distanceBetweenSolids } from '../collision/distance.js';
import { boundsOf, Solid } from '../collision/solid.js';
import { invert, ORIGIN, type Transform } from '../transform.js';
import { cutMesh } from './cut-mesh.js';
import type { Hull } from './robot.js';

/** The farthest corner in each of this many directions becomes a point of the hull. */
const DIRECTIONS = 60;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** A corner that is farther out than this, in metres, becomes a point too, while there is room. */
const WANTED_MARGIN = 0.002;
const MAX_POINTS = 80;

/** A part that is no longer than this, in metres, is not cut again. */
const SMALL_PART = 0.05;

/** Convex solids that together hold a mesh, in the frame of its capsule. Cutting it first lets them follow its hollows. */
export function fitHulls(corners: Float64Array, frame: Transform, cuts: number): Hull[] {
  const t = invert(frame);
  const local = corners.map((_, index) => {
    const [i, at] = [index % 3, index - (index % 3)];
    return t[i] * corners[at] + t[3 + i] * corners[at + 1] + t[6 + i] * corners[at + 2] + t[ORIGIN + i];
  });
  return partsOf(local, cuts).map((part) => fitHull(distinct(part)));
}

/** Halves the longest side of the bounding box, again and again. */
function partsOf(corners: Float64Array, cuts: number): Float64Array[] {
  if (corners.length === 0) return [];
  const { middle, size } = boundsOf(corners);
  const axis = size.indexOf(Math.max(...size));
  if (cuts === 0 || size[axis] <= SMALL_PART) return [corners];
  const normal = [0, 0, 0].with(axis, 1);
  return cutMesh(corners, normal, middle[axis]).flatMap((half) => partsOf(half, cuts - 1));
}

/** A convex solid of few points that holds all of these. */
function fitHull(local: readonly number[]): Hull {
  const chosen = new Set<number>();
  for (let i = 0; i < DIRECTIONS; i++) {
    const z = 1 - (2 * i + 1) / DIRECTIONS;
    const [x, y] = [Math.cos(i * GOLDEN_ANGLE), Math.sin(i * GOLDEN_ANGLE)].map((part) => part * Math.sqrt(1 - z * z));
    let [farthest, most] = [0, -Infinity];
    for (let at = 0; at < local.length; at += 3) {
      const along = x * local[at] + y * local[at + 1] + z * local[at + 2];
      if (along <= most) continue;
      farthest = at;
      most = along;
    }
    chosen.add(farthest);
  }
  const points = [...chosen].flatMap((at) => local.slice(at, at + 3));

  const probe = new Solid({ type: 'box', size: { x: 0, y: 0, z: 0 } });
  const solidOfPoints = (): Solid => new Solid({ type: 'sphere', radius: 0 }, Float64Array.from(points));
  let solid = solidOfPoints();
  let margin = 0;
  for (let at = 0; at < local.length; at += 3) {
    const corner = local.slice(at, at + 3);
    probe.frame.set(corner, ORIGIN);
    const outside = chosen.has(at) ? 0 : distanceBetweenSolids(probe, solid);
    if (outside > WANTED_MARGIN && points.length < 3 * MAX_POINTS) {
      points.push(...corner);
      solid = solidOfPoints();
    } else margin = Math.max(margin, outside);
  }
  // A measured distance may be a little low.
  return { points, margin: 1.05 * margin + 1e-5 };
}

/** Triangles share their corners, so most are there six times. */
function distinct(corners: Float64Array): number[] {
  const seen = new Set<string>();
  const local: number[] = [];
  for (let at = 0; at < corners.length; at += 3) {
    const [x, y, z] = [corners[at], corners[at + 1], corners[at + 2]];
    const key = `${Math.round(x * 1e6)} ${Math.round(y * 1e6)} ${Math.round(z * 1e6)}`;
    if (seen.has(key)) continue;
    seen.add(key);
    local.push(x, y, z);
  }
  return local;
}
