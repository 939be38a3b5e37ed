import type { IntList } from '../collections/int-list.js';

/** A bit for each fact of a task. */
export type State = Int32Array;

export function holds(state: State, fact: number): boolean {
  return (state[fact >> 5] & (1 << fact)) !== 0;
}

export function holdAll(state: State, facts: readonly number[]): boolean {
  for (let i = 0; i < facts.length; i++) if (!holds(state, facts[i])) return false;
  return true;
}

export function setFact(state: State, fact: number): void {
  state[fact >> 5] |= 1 << fact;
}

export function clearFact(state: State, fact: number): void {
  state[fact >> 5] &= ~(1 << fact);
}

/** Replaces the list's contents with the facts that hold. */
export function listFacts(state: State, facts: IntList): void {
  facts.length = 0;
  for (let word = 0; word < state.length; word++) {
    for (let bits = state[word]; bits !== 0; bits &= bits - 1) facts.push(32 * word + 31 - Math.clz32(bits & -bits));
  }
}
