import type { Span } from './task.js';
import type { List, Trail } from './trail.js';

/** A point in time in a network. */
export type Point = number;

/** `to` is at least `gap` ticks after `from`. A negative gap bounds how much earlier it may be. */
export interface Edge {
  readonly from: Point;
  readonly to: Point;
  readonly gap: number;
}

/**
 * A simple temporal network with time windows. It keeps the earliest time of every point, in ticks, as constraints
 * are added. A method that returns false has found that no schedule is left; the caller must then undo the trail.
 */
export class Network {
  readonly earliest: number[] = [];
  /** The latest time that was set for a point itself. */
  readonly deadlines: number[] = [];
  readonly edges: Edge[] = [];
  readonly #outgoing: List<Edge>[] = [];
  readonly windows: { first: Point; last: Point; spans: readonly Span[] }[] = [];

  constructor(private readonly trail: Trail) {}

  addPoint(): Point {
    this.trail.push(this.deadlines, Number.POSITIVE_INFINITY);
    this.trail.push(this.#outgoing, undefined);
    return this.trail.push(this.earliest, 0);
  }

  order(from: Point, to: Point, gap: number): boolean {
    const outgoing = this.#outgoing[from];
    if (outgoing?.head.to === to && outgoing.head.gap >= gap) return true;
    const edge = { from, to, gap };
    this.trail.push(this.edges, edge);
    this.trail.set(this.#outgoing, from, { head: edge, tail: outgoing });
    return this.#raise(to, this.earliest[from] + gap, from);
  }

  notBefore(point: Point, tick: number): boolean {
    return this.#raise(point, tick, -1);
  }

  notAfter(point: Point, tick: number): boolean {
    if (tick < this.deadlines[point]) this.trail.set(this.deadlines, point, tick);
    return this.earliest[point] <= tick;
  }

  /** Both points must lie in one of the spans. It takes effect in `fitWindows`. */
  confine(first: Point, last: Point, spans: readonly Span[]): void {
    this.trail.push(this.windows, { first, last, spans });
  }

  /** Moves what has slipped out of its window into the next. Times only grow, so no schedule is missed. */
  fitWindows(): boolean {
    for (let moved = true; moved; ) {
      moved = false;
      for (const { first, last, spans } of this.windows) {
        const span = spans.find(([, to]) => to >= this.earliest[last]);
        if (!span) return false;
        if (span[0] <= this.earliest[first]) continue;
        if (!this.notBefore(first, span[0])) return false;
        moved = true;
      }
    }
    return true;
  }

  /** If the delay comes round to its `cause`, the new edge has closed a cycle that no times satisfy. */
  #raise(point: Point, tick: number, cause: Point): boolean {
    const { earliest, trail } = this;
    if (tick <= earliest[point]) return true;
    trail.set(earliest, point, tick);
    const delayed = [point];
    for (const from of delayed) {
      if (from === cause || earliest[from] > this.deadlines[from]) return false;
      for (let list = this.#outgoing[from]; list; list = list.tail) {
        const { to, gap } = list.head;
        if (earliest[from] + gap <= earliest[to]) continue;
        trail.set(earliest, to, earliest[from] + gap);
        delayed.push(to);
      }
    }
    return true;
  }
}
