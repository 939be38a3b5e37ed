/** Many lists of integers in one array: list `i` is `items` from `starts[i]` up to `starts[i + 1]`. */
export class Lists {
  constructor(
    readonly starts: Int32Array,
    readonly items: Int32Array,
  ) {}

  static of(lists: readonly (readonly number[])[]): Lists {
    const starts = new Int32Array(lists.length + 1);
    for (let i = 0; i < lists.length; i++) starts[i + 1] = starts[i] + lists[i].length;
    const items = new Int32Array(starts[lists.length]);
    for (let i = 0, next = 0; i < lists.length; i++) {
      const list = lists[i];
      for (let j = 0; j < list.length; j++) items[next++] = list[j];
    }
    return new Lists(starts, items);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  lengthOf(list: number): number {
    return this.starts[list + 1] - this.starts[list];
  }

  includes(list: number, item: number): boolean {
    for (let i = this.starts[list]; i < this.starts[list + 1]; i++) if (this.items[i] === item) return true;
    return false;
  }

  at(list: number): Int32Array {
    return this.items.subarray(this.starts[list], this.starts[list + 1]);
  }

  /** For each number below `range`, the lists that hold it, in order. */
  inverse(range: number): Lists {
    const { starts, items } = this;
    const offsets = new Int32Array(range + 2);
    for (let i = 0; i < items.length; i++) offsets[items[i] + 2]++;
    for (let i = 2; i < offsets.length; i++) offsets[i] += offsets[i - 1];
    const holders = new Int32Array(items.length);
    for (let list = 0, count = this.count; list < count; list++) {
      for (let i = starts[list]; i < starts[list + 1]; i++) holders[offsets[items[i] + 1]++] = list;
    }
    return new Lists(offsets.subarray(0, range + 1), holders);
  }
}
