import type { PlanStep } from '../pddl/model.js';

export interface ConditionalEffect {
  readonly condition: readonly number[];
  readonly adds: readonly number[];
  readonly deletes: readonly number[];
}

export interface Operator {
  readonly precondition: readonly number[];
  readonly adds: readonly number[];
  readonly deletes: readonly number[];
  readonly conditional: readonly ConditionalEffect[];
  readonly cost: number;
  /** Which action it comes from, and with which of that action's bindings. */
  readonly action: number;
  readonly binding: number;
}

/** The head holds where all of the body does. */
export interface Axiom {
  readonly head: number;
  readonly body: readonly number[];
}

/** `fact` holds where the axioms do not derive `of`, which is settled once the lower strata are. */
export interface Negation {
  readonly fact: number;
  readonly of: number;
  readonly stratum: number;
}

/**
 * A ground classical task in positive normal form: every condition is a set of numbered facts. A negated atom is a
 * fact of its own, and so is a disjunction, which axioms derive.
 */
export interface Task {
  readonly factCount: number;
  /** Operators change the facts in this many 32-bit words. Derived facts come after. */
  readonly basicWords: number;
  /** Facts of one predicate and sign have the same kind. It is odd for negated atoms. */
  readonly kinds: Int32Array;
  readonly initial: readonly number[];
  readonly goal: readonly number[];
  readonly operators: readonly Operator[];
  readonly axioms: readonly Axiom[];
  /** In the order of their strata. */
  readonly negations: readonly Negation[];
  stepOf(operator: Operator): PlanStep;
}

/** Whether the task has neither conditional effects nor derived facts. */
export function isStrips({ axioms, negations, operators }: Task): boolean {
  return axioms.length + negations.length === 0 && operators.every(({ conditional }) => conditional.length === 0);
}
