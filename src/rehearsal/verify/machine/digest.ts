const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

const turn = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** A 128-bit hash of a stream of values. The hashes of the platform are asynchronous, or not in browsers. */
export class Digest {
  private a = 0x243f6a88;
  private b = 0x05a308d3;
  private c = 0x13198a2e;
  private d = 0x03707344;

  /** Takes a whole number of 32 bits. Each lane is stirred differently, and into the next. */
  word(word: number): void {
    this.a = (turn(Math.imul(this.a ^ word, 0x239b961b), 15) + this.d) | 0;
    this.b = (turn(Math.imul(this.b ^ word, 0xab0e9789), 17) + this.a) | 0;
    this.c = (turn(Math.imul(this.c ^ word, 0x38b34ae5), 13) + this.b) | 0;
    this.d = (turn(Math.imul(this.d ^ word, 0xa1e38b93), 19) + this.c) | 0;
  }

  flag(isSet: boolean): void {
    this.word(isSet ? 1 : 0);
  }

  number(value: number): void {
    float[0] = value;
    this.word(halves[0]);
    this.word(halves[1]);
  }

  text(text: string): void {
    this.word(text.length);
    for (let i = 0; i < text.length; i += 2) this.word(text.charCodeAt(i) | (text.charCodeAt(i + 1) << 16));
  }

  /** Eight characters, for a key of a map. */
  toString(): string {
    const { a, b, c, d } = this;
    return String.fromCharCode(a, a >>> 16, b, b >>> 16, c, c >>> 16, d, d >>> 16);
  }
}
