import type { IntList } from '../collections/int-list.js';
import type { State } from './state.js';

/** A state as a search has reached it. */
export interface Visit {
  /** The state's number in this search, and that of the state before it, which is -1 at the start. */
  readonly id: number;
  readonly parent: number;
  readonly state: State;
}

/** A number that a queue is sorted by. */
export interface Evaluator {
  /** The heuristics whose `value` it reads. */
  readonly heuristics: readonly Heuristic[];
  /** Whether it never exceeds the cost that remains. */
  readonly admissible: boolean;
  /** The number for a path of cost `g` to the state that the heuristics saw last. */
  key(g: number): number;
}

/** An estimate of the cost from a state to the goal. It is infinite only where no plan exists. */
export abstract class Heuristic implements Evaluator {
  readonly heuristics: readonly Heuristic[] = [this];
  readonly admissible: boolean = false;
  /** The latest estimate, which the search puts here. */
  value = 0;

  abstract estimate(visit: Visit): number;

  /** The operators that look useful in the state estimated last. Some may not be applicable. */
  preferred?(): IntList;

  /** The operators of the relaxed plan for the state estimated last, the nearest first. Some may be repeated. */
  relaxedPlan?(): number[];

  /** Follows the search through a state that is not estimated, if the path matters to this heuristic. */
  pass?(visit: Visit): void;

  /** A lower bound on the cost that remains after this operator, in the state estimated last. */
  boundAfter?(operator: number): number;

  key(): number {
    return this.value;
  }
}

export const pathCost: Evaluator = { heuristics: [], admissible: false, key: (g) => g };

export function constant(value: number): Evaluator {
  return { heuristics: [], admissible: value === 0, key: () => value };
}

export function heuristicsOf(users: readonly Pick<Evaluator, 'heuristics'>[]): Heuristic[] {
  return [...new Set(users.flatMap(({ heuristics }) => heuristics))];
}

export function sum(parts: readonly Evaluator[]): Evaluator {
  const key = (g: number) => {
    let total = 0;
    for (let i = 0; i < parts.length; i++) total += parts[i].key(g);
    return total;
  };
  return { heuristics: heuristicsOf(parts), admissible: false, key };
}

export function maximum(parts: readonly Evaluator[]): Evaluator {
  return {
    heuristics: heuristicsOf(parts),
    admissible: parts.every(({ admissible }) => admissible),
    key: (g) => parts.reduce((most, part) => Math.max(most, part.key(g)), 0),
  };
}

export function weighted(part: Evaluator, weight: number): Evaluator {
  return { heuristics: part.heuristics, admissible: part.admissible && weight <= 1, key: (g) => weight * part.key(g) };
}
