import { IntList, type MemoryGuard } from '../collections/int-list.js';
import { TupleSet } from '../collections/tuple-set.js';

/** The tuples of objects for which a predicate can hold, or with which an action can be applied. */
export class Relation {
  readonly tuples: TupleSet;
  /** Joins see the tuples below this number. The others are found, and their consequences not yet drawn. */
  visible = 0;
  private readonly key: Int32Array;
  private readonly indexes = new Map<string, Index>();

  constructor(
    readonly arity: number,
    /** Whether it holds the same tuples in every state. */
    readonly isStatic: boolean,
    readonly guard: MemoryGuard,
  ) {
    this.tuples = new TupleSet(arity, guard);
    this.key = new Int32Array(arity);
  }

  /** Adds the tuple that these slots of `values` hold, and gives its number. */
  add(values: readonly number[], slots: readonly number[]): number {
    return this.tuples.intern(gather(this.key, values, slots));
  }

  addObjects(objects: readonly number[]): number {
    this.key.set(objects);
    return this.tuples.intern(this.key);
  }

  /** The number of the tuple that these slots of `values` hold, or -1. */
  find(values: readonly number[], slots: readonly number[]): number {
    return this.tuples.find(gather(this.key, values, slots));
  }

  /** Copies a tuple into these slots of `values`. */
  load(tuple: number, values: number[], slots: readonly number[]): void {
    const { items } = this.tuples.cells;
    for (let i = 0; i < slots.length; i++) values[slots[i]] = items[tuple * this.arity + i];
  }

  indexBy(columns: readonly number[]): Index {
    const index = this.indexes.get(`${columns}`) ?? new Index(this, columns);
    this.indexes.set(`${columns}`, index);
    return index;
  }
}

function gather(key: Int32Array, values: readonly number[], slots: readonly number[]): Int32Array {
  for (let i = 0; i < slots.length; i++) key[i] = values[slots[i]];
  return key;
}

/** Chains the visible tuples of a relation that agree in some columns. */
export class Index {
  /** For each tuple, the next in its chain, or -1. */
  readonly next: IntList;
  private readonly keys: TupleSet;
  private readonly firsts: IntList;
  private readonly lasts: IntList;
  private readonly key: Int32Array;

  constructor(
    private readonly relation: Relation,
    private readonly columns: readonly number[],
  ) {
    this.next = new IntList(relation.guard);
    this.firsts = new IntList(relation.guard);
    this.lasts = new IntList(relation.guard);
    this.keys = new TupleSet(columns.length, relation.guard);
    this.key = new Int32Array(columns.length);
  }

  /** The first tuple whose columns have what these slots of `values` hold, or -1. */
  first(values: readonly number[], slots: readonly number[]): number {
    while (this.next.length < this.relation.visible) this.chain(this.next.length);
    const chain = this.keys.find(gather(this.key, values, slots));
    return chain < 0 ? -1 : this.firsts.items[chain];
  }

  private chain(tuple: number): void {
    const { relation, columns, key, firsts, lasts, next } = this;
    for (let i = 0; i < columns.length; i++) key[i] = relation.tuples.cells.items[tuple * relation.arity + columns[i]];
    const chain = this.keys.intern(key);
    next.push(-1);
    if (chain === firsts.length) {
      firsts.push(tuple);
      lasts.push(tuple);
    } else {
      next.items[lasts.items[chain]] = tuple;
      lasts.items[chain] = tuple;
    }
  }
}
