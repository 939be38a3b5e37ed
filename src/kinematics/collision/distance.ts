// The distance between convex solids, by Gilbert, Johnson and Keerthi: the set of all differences between a point of
// one and a point of the other is convex, and a simplex inside it creeps towards the origin.
import type { Solid } from './solid.js';

/** A distance is low by at most this share, or a micrometre. */
const SLACK = 0.02;
const MAX_ROUNDS = 40;
/** Within this distance of a fitted capsule, its hulls decide. */
const NEAR = 0.03;

/** Up to four corners. */
const simplex = new Float64Array(12);
/** The point of the simplex that is nearest to the origin, then its squared length. */
const nearest = new Float64Array(4);
/** A bit for each corner that `nearest` lies between. */
let needed = 0;

/**
 * Never more than the true distance, and 0 or less if the solids touch.
 *
 * @param enough A distance above which the caller needs no precision.
 */
export function distanceBetweenSolids(a: Solid, b: Solid, enough = Infinity): number {
  const outer = distanceBetweenConvex(a, b, enough);
  if (!(a.hasHulls || b.hasHulls) || outer > Math.min(enough, NEAR)) return outer;
  let least = Math.min(enough, NEAR) + NEAR;
  const others = b.placeParts();
  for (const part of a.placeParts()) {
    if (b.distanceTo(part.frame) - part.extent > least) continue;
    for (const other of others) least = Math.min(least, distanceBetweenConvex(part, other, least));
  }
  return Math.max(outer, least);
}

function distanceBetweenConvex(a: Solid, b: Solid, enough: number): number {
  const aIsSmaller = a.isSphere || (!b.isSphere && a.extent < b.extent);
  const small = aIsSmaller ? a : b;
  const rough = (aIsSmaller ? b : a).distanceTo(small.frame) - small.extent;
  return small.isSphere || rough > enough ? rough : Math.max(rough, search(a, b, enough));
}

function search(a: Solid, b: Solid, enough: number): number {
  const margins = a.margin + b.margin;
  for (let i = 0; i < 3; i++) nearest[i] = a.frame[9 + i] - b.frame[9 + i];
  nearest[3] = nearest[0] ** 2 + nearest[1] ** 2 + nearest[2] ** 2;
  let atLeast = -margins;
  for (let round = 0, size = 0; round < MAX_ROUNDS && size < 4; round++) {
    const length = Math.sqrt(nearest[3]);
    if (length <= margins + 1e-12) break;
    const at = 3 * size;
    simplex[at] = simplex[at + 1] = simplex[at + 2] = 0;
    a.addFarthest(nearest, -1, simplex, at);
    b.addFarthest(nearest, 1, simplex, at);
    for (let i = at; i < at + 3; i++) simplex[i] = -simplex[i];
    const along = (simplex[at] * nearest[0] + simplex[at + 1] * nearest[1] + simplex[at + 2] * nearest[2]) / length;
    atLeast = Math.max(atLeast, along - margins);
    if (atLeast > enough || length - margins - atLeast <= Math.max(1e-6, SLACK * atLeast)) break;
    size = reduce(size + 1);
  }
  return atLeast;
}

/** Finds `nearest` on the parts of the simplex that have its newest corner, drops the unused corners, and counts the rest. */
function reduce(size: number): number {
  const newest = size - 1;
  if (size === 4 && enclosesOrigin()) return 4;
  nearest[3] = Infinity;
  offer(newest, newest, newest, 0, 0);
  for (let i = 0; i < newest; i++) {
    const reach = edgeDot(newest, i, i);
    const share = Math.min(1, towardsOrigin(newest, i) / reach);
    if (share > 0) offer(newest, i, i, share, 0);
    for (let j = 0; j < i; j++) offerFace(newest, i, j);
  }
  let kept = 0;
  for (let corner = 0; corner < size; corner++) {
    if (needed & (1 << corner)) simplex.copyWithin(3 * kept++, 3 * corner, 3 * corner + 3);
  }
  return kept;
}

/** The dot product of the edges from corner `a` to `b` and to `c`. */
function edgeDot(a: number, b: number, c: number): number {
  let sum = 0;
  for (let i = 0; i < 3; i++)
    sum += (simplex[3 * b + i] - simplex[3 * a + i]) * (simplex[3 * c + i] - simplex[3 * a + i]);
  return sum;
}

/** The dot product of the edge from corner `a` to `b` with the way from `a` to the origin. */
function towardsOrigin(a: number, b: number): number {
  let sum = 0;
  for (let i = 0; i < 3; i++) sum -= (simplex[3 * b + i] - simplex[3 * a + i]) * simplex[3 * a + i];
  return sum;
}

function offerFace(a: number, b: number, c: number): void {
  const bb = edgeDot(a, b, b);
  const bc = edgeDot(a, b, c);
  const cc = edgeDot(a, c, c);
  const area = bb * cc - bc * bc;
  const toB = (towardsOrigin(a, b) * cc - towardsOrigin(a, c) * bc) / area;
  const toC = (towardsOrigin(a, c) * bb - towardsOrigin(a, b) * bc) / area;
  if (toB > 0 && toC > 0 && toB + toC <= 1) offer(a, b, c, toB, toC);
}

/** Keeps the point that lies these shares of the way from `a` to `b` and to `c`, if it is the nearest so far. */
function offer(a: number, b: number, c: number, toB: number, toC: number): void {
  const own = 1 - toB - toC;
  const x = own * simplex[3 * a] + toB * simplex[3 * b] + toC * simplex[3 * c];
  const y = own * simplex[3 * a + 1] + toB * simplex[3 * b + 1] + toC * simplex[3 * c + 1];
  const z = own * simplex[3 * a + 2] + toB * simplex[3 * b + 2] + toC * simplex[3 * c + 2];
  const squared = x * x + y * y + z * z;
  if (!(squared < nearest[3])) return;
  nearest[0] = x;
  nearest[1] = y;
  nearest[2] = z;
  nearest[3] = squared;
  needed = (1 << a) | (1 << b) | (1 << c);
}

/** The origin is inside when the four tetrahedra that it makes with the faces all have one orientation. */
function enclosesOrigin(): boolean {
  const sign = Math.sign(volume(1, 2, 3));
  return sign * volume(0, 3, 2) > 0 && sign * volume(0, 1, 3) > 0 && sign * volume(0, 2, 1) > 0;
}

function volume(a: number, b: number, c: number): number {
  const s = simplex;
  return (
    s[3 * a] * (s[3 * b + 1] * s[3 * c + 2] - s[3 * b + 2] * s[3 * c + 1]) +
    s[3 * a + 1] * (s[3 * b + 2] * s[3 * c] - s[3 * b] * s[3 * c + 2]) +
    s[3 * a + 2] * (s[3 * b] * s[3 * c + 1] - s[3 * b + 1] * s[3 * c])
  );
}
