import type { Network, Point } from './network.js';
import type { Variable } from './task.js';
import type { List, Trail } from './trail.js';

/** What a snap does with a variable. Snaps with the same use need no order, unless that use is `exclusive`. */
export const Use = {
  read: 0,
  /** Adds the fact, or increases or decreases the fluent. */
  add: 1,
  delete: 2,
  exclusive: 3,
  /** A read for an over-all condition. That interval is open, so a change may fall on the same tick. */
  hold: 4,
} as const;
export type Use = (typeof Use)[keyof typeof Use];

/** The use of a snap that has both of these. */
export function jointUse(a: Use | undefined, b: Use): Use {
  if (a === undefined || a === b) return b;
  return kindOf(a) === kindOf(b) ? Use.read : Use.exclusive;
}

const kindOf = (use: Use): Use => (use === Use.hold ? Use.read : use);

export function interferes(a: Use, b: Use): boolean {
  return kindOf(a) !== kindOf(b) || a === Use.exclusive;
}

/** The ticks that must lie between snaps with uses that interfere. */
export function gapBetween(a: Use, b: Use): number {
  return a === Use.hold || b === Use.hold ? 0 : 1;
}

interface User {
  readonly point: Point;
  readonly use: Use;
}

/**
 * Orders each new snap after only those earlier ones that it interferes with, so a plan is a partial order.
 * A variable's users come in groups of one use; a newcomer follows the last group, or joins it and follows the one before.
 */
export class Precedence {
  /** How many groups each variable has had. */
  readonly groupCount: number[];
  readonly #groupUse: Use[];
  readonly #group: List<User>[];
  readonly #groupBefore: List<User>[];

  constructor(
    variables: number,
    private readonly network: Network,
    private readonly trail: Trail,
  ) {
    this.groupCount = new Array(variables).fill(0);
    this.#groupUse = new Array(variables).fill(Use.exclusive);
    this.#group = new Array(variables).fill(undefined);
    this.#groupBefore = new Array(variables).fill(undefined);
  }

  /** Orders the point after the earlier users, by at least `leastGap`, and makes it a user. False if time runs out. */
  add(point: Point, variable: Variable, use: Use, leastGap: number): boolean {
    const { trail } = this;
    const joins = !interferes(this.#groupUse[variable], use);
    const group = this.#group[variable];
    for (let list = joins ? this.#groupBefore[variable] : group; list; list = list.tail) {
      const gap = Math.max(leastGap, gapBetween(list.head.use, use));
      if (!this.network.order(list.head.point, point, gap)) return false;
    }
    if (!joins) {
      trail.set(this.groupCount, variable, this.groupCount[variable] + 1);
      trail.set(this.#groupBefore, variable, group);
      trail.set(this.#groupUse, variable, kindOf(use));
    }
    // A hold puts no tick between the changes around it, so the earlier ones stay in the group to keep them apart.
    trail.set(this.#group, variable, { head: { point, use }, tail: joins || use === Use.hold ? group : undefined });
    return true;
  }

  /** The earliest tick for a new snap with this use of the variable. */
  readyAt(variable: Variable, use: Use): number {
    let tick = 0;
    const users = interferes(this.#groupUse[variable], use) ? this.#group : this.#groupBefore;
    for (let list = users[variable]; list; list = list.tail) {
      tick = Math.max(tick, this.network.earliest[list.head.point] + gapBetween(list.head.use, use));
    }
    return tick;
  }
}
