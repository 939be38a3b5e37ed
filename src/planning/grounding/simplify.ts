// From literals to the facts of a task, leaving out whatever is constant or cannot help towards the goal.
import { Lists } from '../collections/lists.js';
import type { Budget } from '../search/budget.js';
import { type Atoms, opposite } from './atoms.js';
import type { Axiom, ConditionalEffect, Negation, Operator, Task } from './task.js';

export interface DraftEffect {
  readonly condition: number[];
  /** The literals that it makes true. */
  readonly changes: number[];
}

export interface DraftOperator extends Pick<Operator, 'cost' | 'action' | 'binding'> {
  readonly precondition: number[];
  readonly changes: number[];
  conditional: DraftEffect[] | undefined;
}

const NONE: readonly never[] = [];

/** Drops a delete that an add overrules, and a change to what the precondition already requires. */
function dropIdleChanges({ precondition, changes, conditional }: DraftOperator): void {
  let kept = 0;
  for (let i = 0; i < changes.length; i++) {
    if (changes[i] & 1 && changes.includes(opposite(changes[i]))) changes[i] = opposite(changes[i]);
  }
  for (let i = 0; i < changes.length; i++) {
    if (conditional || !precondition.includes(changes[i])) changes[kept++] = changes[i];
  }
  if (kept < changes.length) changes.length = kept;
}

class Simplifier {
  /** For each literal, the operators that can make it true. */
  private readonly achievers: Lists;
  /** For each literal, whether it is true in no state. */
  private readonly never: Uint8Array;
  /** For each literal, whether a condition that matters tests it. */
  private readonly tested: Uint8Array;
  private readonly useful: Uint8Array;
  /** For each literal, its fact or -1. */
  private readonly facts: Int32Array;
  /** For each fact, the last list that it was put in. */
  private readonly lastList: Int32Array;
  private listCount = 0;
  /** Lists are built here and copied, since one that is grown by pushing keeps room for many more. */
  private readonly scratch: number[] = [];

  constructor(
    private readonly atoms: Atoms,
    private readonly drafts: readonly DraftOperator[],
    private readonly budget: Budget,
  ) {
    const count = 2 * atoms.predicates.length;
    drafts.forEach(dropIdleChanges);
    const changes = drafts.map(({ changes, conditional }) =>
      conditional ? changes.concat(conditional.flatMap((effect) => effect.changes)) : changes,
    );
    this.achievers = Lists.of(changes).inverse(count);
    this.never = new Uint8Array(count);
    for (let literal = 0; literal < count; literal++) {
      const unreached = !this.holdsAtFirst(literal) && this.achievers.lengthOf(literal) === 0;
      if (unreached && !atoms.definitions[literal >> 1]) this.never[literal] = 1;
    }
    this.tested = new Uint8Array(count);
    this.useful = new Uint8Array(drafts.length);
    this.facts = new Int32Array(count).fill(-1);
    this.lastList = new Int32Array(count + 32);
  }

  taskFor(goal: readonly number[]): Omit<Task, 'stepOf'> | undefined {
    if (!this.isPossible(goal)) return undefined;
    this.markRelevant(goal);
    const { atoms, facts } = this;
    const kinds: number[] = [];
    const initial: number[] = [];
    const derived: number[] = [];
    const number = (literal: number) => {
      facts[literal] = kinds.push(2 * atoms.predicates[literal >> 1] + (literal & 1)) - 1;
    };
    for (let literal = 0; literal < facts.length; literal++) {
      if (!this.tested[literal] || this.never[opposite(literal)]) continue;
      if (atoms.definitions[literal >> 1]) derived.push(literal);
      else {
        number(literal);
        if (this.holdsAtFirst(literal)) initial.push(facts[literal]);
      }
    }
    const basicWords = Math.ceil(kinds.length / 32);
    while (derived.length > 0 && kinds.length < 32 * basicWords) kinds.push(0);
    derived.forEach(number);
    const operators: Operator[] = [];
    for (let i = 0; i < this.drafts.length; i++) if (this.useful[i]) operators.push(this.operatorOf(this.drafts[i]));
    return {
      factCount: kinds.length,
      basicWords,
      kinds: new Int32Array(kinds),
      initial,
      goal: this.factsOf(goal, 0),
      operators,
      axioms: derived.filter((literal) => !(literal & 1)).flatMap((literal) => this.axiomsOf(literal)),
      negations: derived
        .filter((literal) => literal & 1)
        .map((literal) => this.negationOf(literal))
        .sort((a, b) => a.stratum - b.stratum),
    };
  }

  private holdsAtFirst(literal: number): boolean {
    return this.atoms.holdsAtFirst[literal >> 1] === !(literal & 1);
  }

  private isPossible(literals: readonly number[]): boolean {
    for (let i = 0; i < literals.length; i++) if (this.never[literals[i]]) return false;
    return true;
  }

  /** Works back from the goal through the literals that it may help to make true, and their achievers. */
  private markRelevant(goal: readonly number[]): void {
    const { achievers, tested, useful } = this;
    const wanted = new Uint8Array(tested.length);
    const agenda: number[] = [];
    const want = (literals: readonly number[], flip: number) => {
      for (let i = 0; i < literals.length; i++) {
        const literal = literals[i] ^ flip;
        tested[literals[i]] = 1;
        if (!wanted[literal]) agenda.push(literal);
        wanted[literal] = 1;
      }
    };
    want(goal, 0);
    for (const literal of agenda) {
      const definition = this.atoms.definitions[literal >> 1];
      if (definition) tested[literal & ~1] = 1;
      for (const body of definition ?? NONE) want(body, literal & 1);
      for (let i = achievers.starts[literal]; i < achievers.starts[literal + 1]; i++) {
        const { precondition, conditional } = this.drafts[achievers.items[i]];
        if (useful[achievers.items[i]] || !this.isPossible(precondition)) continue;
        useful[achievers.items[i]] = 1;
        want(precondition, 0);
        // An effect may be wanted or feared, so its condition matters both ways.
        if (conditional) for (const { condition } of conditional) for (const flip of [0, 1]) want(condition, flip);
      }
    }
  }

  /** The facts of the literals, or with `flip` of their opposites, each once. */
  private factsOf(literals: readonly number[], flip: number): number[] {
    const { facts, lastList, scratch } = this;
    const list = ++this.listCount;
    let size = 0;
    for (let i = 0; i < literals.length; i++) {
      const fact = facts[literals[i] ^ flip];
      if (fact < 0 || lastList[fact] === list) continue;
      lastList[fact] = list;
      scratch[size++] = fact;
    }
    return scratch.slice(0, size);
  }

  private operatorOf({ precondition, changes, conditional, cost, action, binding }: DraftOperator): Operator {
    this.budget.check();
    return {
      precondition: this.factsOf(precondition, 0),
      adds: this.factsOf(changes, 0),
      deletes: this.factsOf(changes, 1),
      conditional: conditional?.flatMap((effect) => this.effectOf(effect)) ?? NONE,
      cost,
      action,
      binding,
    };
  }

  private effectOf({ condition, changes }: DraftEffect): ConditionalEffect[] {
    const effect = {
      condition: this.factsOf(condition, 0),
      adds: this.factsOf(changes, 0),
      deletes: this.factsOf(changes, 1),
    };
    return this.isPossible(condition) && effect.adds.length + effect.deletes.length > 0 ? [effect] : [];
  }

  private axiomsOf(literal: number): Axiom[] {
    const bodies = this.atoms.definitions[literal >> 1]?.filter((body) => this.isPossible(body)) ?? [];
    return bodies.map((body) => ({ head: this.facts[literal], body: this.factsOf(body, 0) }));
  }

  private negationOf(literal: number): Negation {
    return {
      fact: this.facts[literal],
      of: this.facts[opposite(literal)],
      stratum: this.atoms.strata.get(literal >> 1) ?? 0,
    };
  }
}

/** The task, or nothing if its goal is false in every state. */
export function simplify(
  atoms: Atoms,
  drafts: readonly DraftOperator[],
  goal: readonly number[],
  budget: Budget,
): Omit<Task, 'stepOf'> | undefined {
  return new Simplifier(atoms, drafts, budget).taskFor(goal);
}
