/** An immutable list, newest first. Replacing its head is one change that a trail can undo. */
export type List<T> = { readonly head: T; readonly tail: List<T> } | undefined;

/** Records changes to arrays, so that a search can take steps back in place of copying its state. */
export class Trail {
  readonly #arrays: unknown[][] = [];
  /** -1 stands for a push. */
  readonly #indices: number[] = [];
  readonly #oldValues: unknown[] = [];

  /** A point to come back to. */
  get mark(): number {
    return this.#indices.length;
  }

  set<T>(array: T[], index: number, value: T): void {
    this.#record(array, index, array[index]);
    array[index] = value;
  }

  /** Gives the index of the new element. */
  push<T>(array: T[], value: T): number {
    this.#record(array, -1, undefined);
    return array.push(value) - 1;
  }

  undoTo(mark: number): void {
    while (this.#indices.length > mark) {
      const array = this.#arrays.pop() as unknown[];
      const index = this.#indices.pop() as number;
      const old = this.#oldValues.pop();
      if (index < 0) array.pop();
      else array[index] = old;
    }
  }

  #record(array: unknown[], index: number, old: unknown): void {
    this.#arrays.push(array);
    this.#indices.push(index);
    this.#oldValues.push(old);
  }
}
