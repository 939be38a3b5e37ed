import type { Task, Variable } from './task.js';
import type { Valuation } from './valuation.js';

/** The pairs of facts seen at each estimate share a table of this many bits. A collision only hides a novelty. */
const PAIR_BITS = 2 ** 25;
/** With more facts true than this, pairs cost more than they tell. */
const MOST_FACTS = 200;

/** Tells how new a state is among those with the same estimate. */
export class Novelty {
  readonly #facts: readonly Variable[];
  readonly #singles = new Set<number>();
  readonly #pairs = new Int32Array(PAIR_BITS / 32);

  constructor({ tracked, isFluent }: Task) {
    this.#facts = [...tracked.keys()].filter((variable) => tracked[variable] && !isFluent[variable]);
  }

  /** 0 if one of its facts is new, 1 if a pair of them is, and otherwise 2. */
  rate({ values }: Valuation, estimate: number): number {
    const holding = this.#facts.filter((fact) => values[fact] === 1);
    const before = this.#singles.size;
    for (const fact of holding) this.#singles.add(estimate * values.length + fact);
    let hasNewPair = false;
    for (let i = 1; i < holding.length && holding.length <= MOST_FACTS; i++) {
      const first = Math.imul(estimate * values.length + holding[i], 0x9e3779b1);
      for (let j = 0; j < i; j++) {
        const bit = Math.imul(first ^ holding[j], 0x85ebca6b) >>> 7;
        hasNewPair ||= (this.#pairs[bit >> 5] & (1 << bit)) === 0;
        this.#pairs[bit >> 5] |= 1 << bit;
      }
    }
    return this.#singles.size > before ? 0 : hasNewPair ? 1 : 2;
  }
}
