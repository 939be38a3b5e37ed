import type { Relation } from './relation.js';

/** A literal is twice an atom's number, plus one if it is negated. */
export const opposite = (literal: number): number => literal ^ 1;

/** The changing atoms of a task, numbered as they are met. */
export class Atoms {
  /** For each atom, a number that the atoms of its predicate share. */
  readonly predicates: number[] = [];
  readonly holdsAtFirst: boolean[] = [];
  /** For a derived atom, conjunctions of literals of which one must hold. */
  readonly definitions: (number[][] | undefined)[] = [];
  /** The strata of the atoms of recursive predicates. */
  readonly strata = new Map<number, number>();
  private readonly firstAtoms = new Map<Relation, number>();
  private readonly disjunctions = new Map<string, number>();

  /** Numbers all of a relation's tuples, of which the first `initial` hold at first. */
  declare(relation: Relation, initial: number): void {
    this.firstAtoms.set(relation, this.predicates.length);
    for (let tuple = 0; tuple < relation.tuples.size; tuple++) this.create(this.firstAtoms.size, tuple < initial);
  }

  /** The atom of a relation's first tuple. The others follow it. */
  firstOf(relation: Relation): number {
    return this.firstAtoms.get(relation) ?? -1;
  }

  /** Adds to `literals` what says that one of the alternatives holds. False if there are none. */
  requireOneOf(alternatives: number[][], literals: number[]): boolean {
    if (alternatives.length === 1) for (const literal of alternatives[0]) literals.push(literal);
    else if (alternatives.length > 1) {
      const key = alternatives.join('|');
      let atom = this.disjunctions.get(key);
      if (atom === undefined) {
        atom = this.create(0, false);
        this.definitions[atom] = alternatives;
        this.disjunctions.set(key, atom);
      }
      literals.push(2 * atom);
    }
    return alternatives.length > 0;
  }

  private create(predicate: number, holdsAtFirst: boolean): number {
    this.holdsAtFirst.push(holdsAtFirst);
    this.definitions.push(undefined);
    return this.predicates.push(predicate) - 1;
  }
}
