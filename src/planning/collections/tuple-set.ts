import { allocate, IntList, type MemoryGuard } from './int-list.js';

/** Numbers distinct tuples of integers from 0 in the order of their arrival. Tuple `i` starts at `i * width`. */
export class TupleSet {
  readonly cells: IntList;
  size = 0;
  /** Open addressing: pairs of a hash and a tuple's number plus one. */
  private table: Int32Array = new Int32Array(16);

  constructor(
    readonly width: number,
    private readonly guard?: MemoryGuard,
  ) {
    this.cells = new IntList(guard);
  }

  /** The number of the tuple that `source` starts with, or -1. */
  find(source: Int32Array): number {
    return this.table[this.probe(source, this.hash(source)) + 1] - 1;
  }

  /** The number of the tuple that `source` starts with, which is added if it is new. */
  intern(source: Int32Array): number {
    const hash = this.hash(source);
    const slot = this.probe(source, hash);
    const { table, cells, width } = this;
    if (table[slot + 1] > 0) return table[slot + 1] - 1;
    const start = cells.length;
    cells.extendTo(start + width);
    const { items } = cells;
    for (let i = 0; i < width; i++) items[start + i] = source[i];
    table[slot] = hash;
    table[slot + 1] = ++this.size;
    if (this.size * 3 > table.length) this.rehash();
    return this.size - 1;
  }

  private hash(source: Int32Array): number {
    let hash = 0;
    for (let i = 0; i < this.width; i++) {
      hash = Math.imul(hash ^ source[i], 0x2c1b3c6d);
      hash = Math.imul(hash ^ (hash >>> 15), 0x297a2d39);
      hash = (hash ^ (hash >>> 15)) + 1;
    }
    return hash & 0x3ffffffe;
  }

  private probe(source: Int32Array, hash: number): number {
    const { table, width } = this;
    const { items } = this.cells;
    const mask = table.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      if (table[slot + 1] === 0) return slot;
      if (table[slot] !== hash) continue;
      const start = (table[slot + 1] - 1) * width;
      let same = 0;
      while (same < width && items[start + same] === source[same]) same++;
      if (same === width) return slot;
    }
  }

  private rehash(): void {
    const old = this.table;
    const table = allocate(old.length * 2, this.guard);
    const mask = table.length - 1;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let slot = old[i] & mask;
      while (table[slot + 1] !== 0) slot = (slot + 2) & mask;
      table[slot] = old[i];
      table[slot + 1] = old[i + 1];
    }
    this.table = table;
  }
}
