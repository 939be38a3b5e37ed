import { IntList } from './int-list.js';

const BUCKETS = 2048;

/** A priority queue of integers by integer cost: a bucket for each small cost, and a binary heap for the rest. */
export class CostQueue {
  /** The cost of the item popped last. */
  cost = 0;
  private readonly heads = new Int32Array(BUCKETS).fill(-1);
  /** Pairs of an item and the link to the next in its bucket. */
  private readonly links = new IntList();
  /** Pairs of a cost and an item. */
  private readonly heap = new IntList();
  private lowest = BUCKETS;
  private highest = -1;

  clear(): void {
    for (let cost = this.lowest; cost <= this.highest; cost++) this.heads[cost] = -1;
    this.links.length = this.heap.length = 0;
    this.lowest = BUCKETS;
    this.highest = -1;
  }

  push(cost: number, item: number): void {
    if (cost >= BUCKETS) {
      this.pushOnHeap(cost, item);
      return;
    }
    const { links, heads } = this;
    const link = links.length;
    links.extendTo(link + 2);
    links.items[link] = item;
    links.items[link + 1] = heads[cost];
    heads[cost] = link;
    if (cost < this.lowest) this.lowest = cost;
    if (cost > this.highest) this.highest = cost;
  }

  /** A cheapest item, or -1. */
  pop(): number {
    const { heads } = this;
    for (let cost = this.lowest; cost <= this.highest; cost++) {
      const link = heads[cost];
      if (link < 0) continue;
      heads[cost] = this.links.items[link + 1];
      this.cost = this.lowest = cost;
      return this.links.items[link];
    }
    this.lowest = BUCKETS;
    return this.heap.length > 0 ? this.popFromHeap() : -1;
  }

  private pushOnHeap(cost: number, item: number): void {
    let hole = this.heap.length;
    this.heap.extendTo(hole + 2);
    const { items } = this.heap;
    while (hole > 0) {
      const parent = ((hole - 2) >> 2) << 1;
      if (items[parent] <= cost) break;
      items[hole] = items[parent];
      items[hole + 1] = items[parent + 1];
      hole = parent;
    }
    items[hole] = cost;
    items[hole + 1] = item;
  }

  private popFromHeap(): number {
    const { items } = this.heap;
    const top = items[1];
    this.cost = items[0];
    this.heap.length -= 2;
    const last = this.heap.length;
    let hole = 0;
    for (let child = 2; child < last; child = 2 * hole + 2) {
      if (child + 2 < last && items[child + 2] < items[child]) child += 2;
      if (items[child] >= items[last]) break;
      items[hole] = items[child];
      items[hole + 1] = items[child + 1];
      hole = child;
    }
    items[hole] = items[last];
    items[hole + 1] = items[last + 1];
    return top;
  }
}
