/** Two lanes of 32 bits that together give a key of 53, which is too many for two states of a search to collide. */
export class Hash {
  #high = 0;
  #low = 0;

  reset(): this {
    this.#high = 0x243f6a88;
    this.#low = 0x13198a2e;
    return this;
  }

  /** Adds an integer of up to 32 bits. */
  add(word: number): this {
    const high = Math.imul(this.#high ^ word, 0x9e3779b1);
    const low = Math.imul(this.#low + word + (high >>> 19), 0x85ebca6b);
    this.#high = high ^ (high >>> 15);
    this.#low = low ^ (low >>> 13);
    return this;
  }

  /** Adds a number, ignoring the noise of its arithmetic. */
  addNumber(value: number): this {
    if (!Number.isFinite(value)) return this.add(value > 0 ? -1 : -2).add(Number.isNaN(value) ? -3 : -4);
    const whole = Math.round(value * 1e9);
    return this.add(whole % 2 ** 32).add(whole / 2 ** 32);
  }

  get key(): number {
    return (this.#high >>> 0) * 2 ** 21 + (this.#low >>> 11);
  }
}
