import type { Budget } from '../search/budget.js';
import { Join, type Pattern, type Query } from './join.js';
import { Relation } from './relation.js';
import { conjoin } from './relax.js';
import type { Frame } from './universe.js';

/** Who waits for the tuples of one relation. */
class Audience {
  /** Told of every tuple. */
  readonly joins: ((tuple: number) => void)[] = [];
  /** The tuples that some rule names outright, and who waits for each. */
  private readonly awaited: Relation;
  private readonly waiters: (() => void)[][] = [];
  private readonly values: number[] = [];
  private readonly columns: readonly number[];

  constructor(private readonly relation: Relation) {
    this.awaited = new Relation(relation.arity, true, relation.guard);
    this.columns = Array.from({ length: relation.arity }, (_, column) => column);
  }

  waitFor(values: readonly number[], slots: readonly number[], waiter: () => void): void {
    const key = this.awaited.add(values, slots);
    this.waiters[key] ??= [];
    this.waiters[key].push(waiter);
  }

  tell(tuple: number): void {
    const { joins, waiters, values, columns } = this;
    for (let i = 0; i < joins.length; i++) joins[i](tuple);
    if (waiters.length === 0) return;
    this.relation.load(tuple, values, columns);
    for (const waiter of waiters[this.awaited.find(values, columns)] ?? []) waiter();
  }
}

/** Rules over relations, and their least model. A solution is found when the last of its tuples becomes visible. */
export class Rules {
  private readonly audiences = new Map<Relation, Audience>();
  /** The relations that may have tuples which are not visible yet. */
  private readonly agenda: Set<Relation>;

  constructor(relations: Iterable<Relation>) {
    this.agenda = new Set(relations);
  }

  /** Adds the rule that the heads hold for each solution of `given` together with one of the bodies. */
  add(frame: Frame, heads: readonly Pattern[], given: Partial<Query>, bodies: readonly Query[]): void {
    if (heads.length === 0) return;
    for (const body of bodies) {
      const query = conjoin(body, given);
      // A rule sleeps until its facts without variables hold. Domains that come grounded have little else.
      const isOutright = ({ relation, slots }: Pattern) =>
        !relation.isStatic && slots.every((slot) => !frame.ranges[slot]);
      const outright = query.patterns.filter(isOutright);
      let missing = outright.length + 1;
      const countDown = () => {
        if (--missing === 0)
          this.start(frame, heads, { ...query, patterns: query.patterns.filter((each) => !isOutright(each)) });
      };
      for (const { relation, slots } of outright) this.audienceOf(relation).waitFor(frame.values, slots, countDown);
      countDown();
    }
  }

  /** Draws all consequences. */
  saturate(budget: Budget): void {
    for (const relation of this.agenda) {
      const audience = this.audienceOf(relation);
      while (relation.visible < relation.tuples.size) {
        budget.check();
        audience.tell(relation.visible++);
      }
      this.agenda.delete(relation);
    }
  }

  private start(frame: Frame, heads: readonly Pattern[], query: Query): void {
    const derive = () => {
      for (let i = 0; i < heads.length; i++) {
        const { relation, slots } = heads[i];
        if (relation.add(frame.values, slots) === relation.visible) this.agenda.add(relation);
      }
      return true;
    };
    const wanted = heads.flatMap(({ slots }) => slots);
    if (query.patterns.every(({ relation }) => relation.visible > 0)) new Join(frame, query, { wanted }).run(derive);
    for (const seed of query.patterns.filter(({ relation }) => !relation.isStatic)) {
      let join: Join | undefined;
      this.audienceOf(seed.relation).joins.push((tuple) => {
        join ??= new Join(frame, query, { seed, wanted });
        join.runFrom(tuple, derive);
      });
    }
  }

  private audienceOf(relation: Relation): Audience {
    const audience = this.audiences.get(relation) ?? new Audience(relation);
    this.audiences.set(relation, audience);
    return audience;
  }
}
