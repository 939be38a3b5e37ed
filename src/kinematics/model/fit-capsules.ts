import { identity, multiply, type Transform, toPose, translation, zAlong } from '../transform.js';
import { cutMesh } from './cut-mesh.js';
import { fitHulls } from './fit-hulls.js';
import type { Shape } from './robot.js';

/** A mesh is cut in two at most this many times over, so it gets up to eight capsules. */
const MAX_CUTS = 3;
const MAX_HULLS = 16;
/** More capsules cost time in every check, so they must save at least this share of the volume. */
const WORTH_CUTTING = 0.15;
/** The direction of a capsule is chosen on no more corners than this. All of them decide its size. */
const SAMPLED_CORNERS = 1500;

interface Fit {
  readonly corners: Float64Array;
  readonly frame: Transform;
  readonly radius: number;
  readonly length: number;
  readonly volume: number;
}

/** A few capsules that together hold every triangle of a mesh, given as nine numbers each. */
export function fitCapsules(corners: Float64Array, frame: Transform = identity()): Shape[] {
  const fits = cover(corners, MAX_CUTS);
  const hullCuts = Math.floor(Math.log2(MAX_HULLS / fits.length));
  return fits.map(({ radius, length, frame: local, corners: held }) => ({
    type: 'capsule',
    radius,
    length,
    pose: toPose(multiply(frame, local)),
    hulls: fitHulls(held, local, hullCuts),
  }));
}

function cover(corners: Float64Array, cuts: number): Fit[] {
  const whole = fitOne(corners);
  const { frame: f } = whole;
  const halves = cuts > 0 ? cutMesh(corners, f.subarray(6), f[6] * f[9] + f[7] * f[10] + f[8] * f[11]) : [];
  if (halves.length === 0 || halves.some((half) => half.length === 0)) return [whole];
  const parts = halves.flatMap((half) => cover(half, cuts - 1));
  const volume = parts.reduce((sum, part) => sum + part.volume, 0);
  return volume < (1 - WORTH_CUTTING) * whole.volume ? parts : [whole];
}

/** Tries the axes and diagonals as the capsule's direction, then tilts the best by ever smaller angles. */
function fitOne(corners: Float64Array): Fit {
  const stride = 3 * Math.ceil(corners.length / 3 / SAMPLED_CORNERS);
  const along = (x: number, y: number, z: number): Fit => {
    const length = Math.hypot(x, y, z);
    return fitAlong(corners, zAlong({ x: x / length, y: y / length, z: z / length }), stride);
  };
  let best = along(1, 0, 0);
  const keepIfSmaller = (fit: Fit): void => {
    if (fit.volume < best.volume) best = fit;
  };
  for (const x of [-1, 0, 1]) {
    keepIfSmaller(along(x, 1, 0));
    for (const y of [-1, 0, 1]) keepIfSmaller(along(x, y, 1));
  }
  for (let tilt = 0.3; tilt > 0.003; tilt *= 0.7) {
    for (const side of [0, 3]) {
      const { frame: f } = best;
      for (const by of [tilt, -tilt]) {
        keepIfSmaller(along(f[6] + by * f[side], f[7] + by * f[side + 1], f[8] + by * f[side + 2]));
      }
    }
  }
  return fitAlong(corners, best.frame.fill(0, 9), 3);
}

/** The capsule along a frame's z axis that is centred on the corners' bounding box. */
function fitAlong(corners: Float64Array, axes: Transform, stride: number): Fit {
  const coordinate = (at: number, axis: number): number =>
    corners[at] * axes[3 * axis] + corners[at + 1] * axes[3 * axis + 1] + corners[at + 2] * axes[3 * axis + 2];
  const [x, y] = [0, 1].map((axis) => {
    let [least, most] = [Infinity, -Infinity];
    for (let at = 0; at < corners.length; at += stride) {
      least = Math.min(least, coordinate(at, axis));
      most = Math.max(most, coordinate(at, axis));
    }
    return (least + most) / 2;
  });
  const offAxisSquared = (at: number): number => (coordinate(at, 0) - x) ** 2 + (coordinate(at, 1) - y) ** 2;
  let radiusSquared = 0;
  for (let at = 0; at < corners.length; at += stride) radiusSquared = Math.max(radiusSquared, offAxisSquared(at));

  // Each corner must have a point of the capsule's core within the radius.
  let [bottom, top] = [Infinity, -Infinity];
  for (let at = 0; at < corners.length; at += stride) {
    const slack = Math.sqrt(radiusSquared - offAxisSquared(at));
    bottom = Math.min(bottom, coordinate(at, 2) + slack);
    top = Math.max(top, coordinate(at, 2) - slack);
  }
  const [radius, length] = [Math.sqrt(radiusSquared), Math.max(0, top - bottom)];
  const volume = Math.PI * radiusSquared * (length + (4 / 3) * radius);
  return { corners, frame: multiply(axes, translation(x, y, (top + bottom) / 2)), radius, length, volume };
}
