/** What a growing collection asks before it takes much memory. */
export interface MemoryGuard {
  reserve(bytes: number): void;
}

const GUARDED_LENGTH = 2 ** 18;

export function allocate(length: number, guard: MemoryGuard | undefined): Int32Array {
  if (length >= GUARDED_LENGTH) guard?.reserve(length * Int32Array.BYTES_PER_ELEMENT);
  return new Int32Array(length);
}

/** A growing list of 32-bit integers. `items` is replaced when it grows, and is longer than the list. */
export class IntList {
  items: Int32Array = new Int32Array(16);
  length = 0;

  constructor(private readonly guard?: MemoryGuard) {}

  push(item: number): void {
    if (this.length === this.items.length) this.grow(this.length + 1);
    this.items[this.length++] = item;
  }

  /** Makes the list at least this long. */
  extendTo(length: number): void {
    if (length > this.items.length) this.grow(length);
    if (length > this.length) this.length = length;
  }

  /** The list as an array that shares its memory. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(needed: number): void {
    const items = allocate(Math.max(needed, this.items.length * 2), this.guard);
    items.set(this.items);
    this.items = items;
  }
}
