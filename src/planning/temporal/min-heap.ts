/** Integers, each with a real key, that come out by the least key. */
export class MinHeap {
  size = 0;
  #keys = new Float64Array(256);
  #items = new Int32Array(256);

  get topKey(): number {
    return this.#keys[0];
  }

  get top(): number {
    return this.#items[0];
  }

  push(key: number, item: number): void {
    if (this.size === this.#keys.length) this.#grow();
    const keys = this.#keys;
    const items = this.#items;
    let hole = this.size++;
    for (let parent = (hole - 1) >> 1; hole > 0 && keys[parent] > key; parent = (hole - 1) >> 1) {
      keys[hole] = keys[parent];
      items[hole] = items[parent];
      hole = parent;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  pop(): number {
    const keys = this.#keys;
    const items = this.#items;
    const top = items[0];
    const size = --this.size;
    const key = keys[size];
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[hole] = keys[child];
      items[hole] = items[child];
      hole = child;
    }
    keys[hole] = key;
    items[hole] = items[size];
    return top;
  }

  #grow(): void {
    const [keys, items] = [new Float64Array(2 * this.size), new Int32Array(2 * this.size)];
    keys.set(this.#keys);
    items.set(this.#items);
    [this.#keys, this.#items] = [keys, items];
  }
}
