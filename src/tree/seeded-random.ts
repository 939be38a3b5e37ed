/** A repeatable stream of numbers in [0, 1): a Weyl sequence, scrambled by multiplications and shifts. */
export function seededRandom(seed: number): () => number {
  const state = Int32Array.of(seed);
  return () => {
    state[0] += 0x9e3779b9;
    let bits = Math.imul(state[0] ^ (state[0] >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
