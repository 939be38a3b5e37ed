import type { Work } from '../../tree/slices.js';
import { distanceBetweenSolids } from './distance.js';
import type { Piece, Skeleton } from './skeleton.js';

/** Two things that collide, each the name of a link or an obstacle. */
export interface Contact {
  readonly between: readonly [string, string];
  /** How far along a move it happens, from 0 to 1. Each part of a path counts the same. */
  readonly fraction: number;
}

/** The share of a move for which the pairs that need looking at are chosen at once. */
const STAGE = 1 / 16;
/** Beyond this gap, in metres, a rough distance serves as well as an exact one. */
const FAR = 0.1;

/** A slice of work is about this many distances between things that are far apart. One that is near costs more. */
const SLICE = 2000;
const NEAR_COST = 25;

/** Counts the work of a check. Each method tells whether a slice is over. */
export class Effort {
  #spent = 0;

  measured(distance: number): boolean {
    return this.spent(distance < FAR ? NEAR_COST : 1);
  }

  spent(amount: number): boolean {
    this.#spent += amount;
    if (this.#spent < SLICE) return false;
    this.#spent = 0;
    return true;
  }
}

/** Two pieces that must stay apart. */
export class Pair {
  /** While a move is checked: how fast the gap can close, up to where it is safe, and when to look again. */
  speed = 0.5;
  safeUntil = 0.5;
  due = 0.5;
  /** How much of the gap is sure to be left at the end of the move, for the next move of a path. */
  slack = 0.5;

  constructor(
    readonly a: Piece,
    readonly b: Piece,
    readonly leverage: Float64Array,
    public clearance: number,
  ) {}

  distance(enough: number): number {
    return distanceBetweenSolids(this.a.placed(), this.b.placed(), enough);
  }

  contactAt(fraction: number): Contact {
    return { between: [this.a.owner, this.b.owner], fraction };
  }
}

/**
 * Conservative advancement: a pair's gap cannot close faster than its speed, so one distance proves a whole stretch of
 * the move free.
 *
 * @param strictness The share of each pair's clearance to ask for.
 */
export function* sweep(
  skeleton: Skeleton,
  pairs: readonly Pair[],
  from: Float64Array,
  to: Float64Array,
  strictness: number,
  effort: Effort,
): Work<Contact | undefined> {
  const move = new Sweep(skeleton, pairs, from, to, strictness);
  while (move.advance(effort)) yield;
  return move.contact;
}

/** The loops are not in the generator, where they would run slower. */
class Sweep {
  contact: Contact | undefined;
  private readonly joints: Float64Array;
  /** A few near pairs force most of the steps, so the others are passed over until the next stage. */
  private urgent: Pair[] = [];
  private fraction = 0;
  private stageEnd = 0;

  constructor(
    private readonly skeleton: Skeleton,
    private readonly pairs: readonly Pair[],
    private readonly from: Float64Array,
    private readonly to: Float64Array,
    private readonly strictness: number,
  ) {
    this.joints = from.slice();
    const moves = to.map((value, j) => Math.abs(value - from[j]));
    for (const pair of pairs) {
      let speed = 0;
      for (let j = 0; j < moves.length; j++) speed += pair.leverage[j] * moves[j];
      pair.speed = speed;
      pair.safeUntil = pair.slack > 0 ? pair.slack / speed : 0;
      pair.due = pair.safeUntil / 2;
      pair.slack -= speed;
    }
  }

  /** Goes on for a slice, and tells whether there is more to do. */
  advance(effort: Effort): boolean {
    const { joints, from, to, pairs } = this;
    for (let isSliceOver = false; !isSliceOver; ) {
      const { fraction } = this;
      if (fraction >= this.stageEnd) {
        this.stageEnd = Math.min(1, fraction + STAGE);
        this.urgent = dueBy(this.stageEnd, pairs);
        isSliceOver = effort.spent(pairs.length / 32);
      }
      for (let j = 0; j < joints.length; j++) joints[j] = from[j] + fraction * (to[j] - from[j]);
      this.skeleton.place(joints);
      let next = this.stageEnd;
      for (const pair of this.urgent) {
        if (pair.due <= fraction) {
          const clearance = this.strictness * pair.clearance;
          const distance = pair.distance(clearance + Math.min(FAR, pair.speed * (1 - fraction)));
          if (distance < clearance) {
            this.contact = pair.contactAt(fraction);
            return false;
          }
          if (effort.measured(distance)) isSliceOver = true;
          const span = (distance - clearance / 2) / pair.speed;
          pair.safeUntil = fraction + span;
          pair.due = fraction + span / 2;
          pair.slack = distance - clearance / 2 - pair.speed * (1 - fraction);
        }
        next = Math.min(next, pair.safeUntil);
      }
      if (fraction === 1) return false;
      this.fraction = next;
      if (effort.spent(joints.length + this.urgent.length / 16)) isSliceOver = true;
    }
    return true;
  }
}

function dueBy(fraction: number, pairs: readonly Pair[]): Pair[] {
  return pairs.filter(({ due }) => due <= fraction);
}
