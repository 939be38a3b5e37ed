// PDDL 2.2 with action costs, as plain data that can cross to a worker. Every name is in lower case.
import type { SourcePosition } from '../../text/diagnostic.js';

/** Something that may have come from a file. */
export interface Located {
  readonly position?: SourcePosition;
}

/** An object's name, or a variable's with its `?`. */
export type Term = string;

/** A parameter, an object or a type. */
export interface TypedName extends Located {
  readonly name: string;
  /** Its type, or a type's parents. A parameter with several takes any of them (`either`); an object has them all. */
  readonly types: readonly string[];
  /** An object's name as it was written, if that was not in lower case. */
  readonly spelling?: string;
}

/** A predicate or a function applied to terms. */
export interface Atom extends Located {
  readonly name: string;
  readonly args: readonly Term[];
}

/** A numeric expression. `duration` is `?duration` and `elapsed` is `#t`. A `-` with one operand negates it. */
export type Expression =
  | { readonly kind: 'number'; readonly value: number }
  | ({ readonly kind: 'fluent' } & Atom)
  | { readonly kind: '+' | '-' | '*' | '/'; readonly operands: readonly Expression[] }
  | { readonly kind: 'duration' | 'elapsed' | 'total-time' };

export type Comparator = '<' | '<=' | '=' | '>=' | '>';

export interface Comparison extends Located {
  readonly kind: 'compare';
  readonly comparator: Comparator;
  readonly left: Expression;
  readonly right: Expression;
}

/** A formula about one state. An empty `and` is true. `(imply a b)` is read as `(or (not a) b)`. */
export type Condition =
  | ({ readonly kind: 'fact' } & Atom)
  | { readonly kind: 'equal'; readonly left: Term; readonly right: Term }
  | Comparison
  | { readonly kind: 'not'; readonly operand: Condition }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Condition[] }
  | { readonly kind: 'exists' | 'forall'; readonly variables: readonly TypedName[]; readonly body: Condition };

export interface NumericChange extends Atom {
  readonly kind: 'assign' | 'increase' | 'decrease' | 'scale-up' | 'scale-down';
  readonly value: Expression;
}

/** A change to one fact or fluent. */
export type Change = ({ readonly kind: 'add' | 'delete' } & Atom) | NumericChange;

/** For every binding of `variables` under which `condition` holds, the changes happen. Nested forms are flattened. */
export interface Effect {
  readonly variables: readonly TypedName[];
  readonly condition: Condition;
  readonly changes: readonly Change[];
}

/** What must hold at the start of a durative action, strictly between its ends, and at its end. */
export interface TimedCondition {
  readonly start: Condition;
  readonly overAll: Condition;
  readonly end: Condition;
}

/** An effect of a durative action. In a `continuous` one, each change's value is a rate: `#t` is taken out. */
export interface TimedEffect {
  readonly time: 'start' | 'end' | 'continuous';
  readonly variables: readonly TypedName[];
  readonly condition: TimedCondition;
  readonly changes: readonly Change[];
}

/** `?duration` compared with a value that is computed at the start, or at the end. */
export interface DurationConstraint {
  readonly time: 'start' | 'end';
  readonly comparator: '<=' | '=' | '>=';
  readonly value: Expression;
}

/** The declaration of a predicate or a function. */
export interface Signature extends Located {
  readonly name: string;
  readonly parameters: readonly TypedName[];
}

export interface InstantAction extends Signature {
  readonly kind: 'instant';
  readonly precondition: Condition;
  readonly effects: readonly Effect[];
}

export interface DurativeAction extends Signature {
  readonly kind: 'durative';
  readonly duration: readonly DurationConstraint[];
  readonly condition: TimedCondition;
  readonly effects: readonly TimedEffect[];
}

export type ActionSchema = InstantAction | DurativeAction;

/** One rule for a derived predicate, which holds wherever the body of any of its rules does. */
export interface DerivedRule extends Signature {
  readonly body: Condition;
}

/** A PDDL domain, as `parseDomain` or `readPddl` gives it. `formatDomain` shows what is in it. */
export interface Domain {
  readonly kind: 'domain';
  readonly name: string;
  /** @internal */
  readonly position?: SourcePosition;
  /** @internal As declared, without the colon. Nothing is decided by them: look at what the domain uses. */
  readonly requirements: readonly string[];
  /** @internal Every type but `object`, once, with its parents. */
  readonly types: readonly TypedName[];
  /** @internal */
  readonly constants: readonly TypedName[];
  /** @internal Derived predicates are among them. */
  readonly predicates: readonly Signature[];
  /** @internal */
  readonly functions: readonly Signature[];
  /** @internal */
  readonly derived: readonly DerivedRule[];
  /** @internal */
  readonly actions: readonly ActionSchema[];
}

export interface FluentValue extends Atom {
  readonly value: number;
}

/** A timed initial literal: the fact becomes true or false at this time, or the fluent gets its `value`. */
export interface TimedFact extends Atom {
  readonly time: number;
  readonly holds: boolean;
  readonly value?: number;
}

export interface Metric {
  readonly direction: 'minimize' | 'maximize';
  readonly expression: Expression;
}

/** A PDDL problem, as `parseProblem` or `readPddl` gives it. `formatProblem` shows what is in it. */
export interface Problem {
  readonly kind: 'problem';
  readonly name: string;
  /** The name of its domain. */
  readonly domain: string;
  /** @internal */
  readonly position?: SourcePosition;
  /** @internal Without the domain's constants. */
  readonly objects: readonly TypedName[];
  /** @internal */
  readonly facts: readonly Atom[];
  /** @internal */
  readonly fluents: readonly FluentValue[];
  /** @internal */
  readonly timedFacts: readonly TimedFact[];
  /** @internal */
  readonly goal: Condition;
  /** @internal */
  readonly metric?: Metric;
}

/** An action and its arguments, in lower case. */
export interface PlanStep {
  readonly action: string;
  readonly args: readonly string[];
  /** Seconds from the start of a temporal plan. */
  readonly time?: number;
  /** Seconds, for a durative action. */
  readonly duration?: number;
  /** Where it stands in the text that it was read from. */
  readonly position?: SourcePosition;
}

/** Steps in the order of their start. */
export type Plan = readonly PlanStep[];

/** The condition that always holds. */
export const ALWAYS: Condition = { kind: 'and', operands: [] };

export function isAlways(condition: Condition): boolean {
  return condition.kind === 'and' && condition.operands.length === 0;
}

/** The parts of a conjunction, at any depth; any other condition is its own one part. */
export function conjuncts(condition: Condition): Condition[] {
  return condition.kind === 'and' ? condition.operands.flatMap(conjuncts) : [condition];
}

/** The conjunction of the parts, with no needless `and`. */
export function allOf(parts: readonly Condition[]): Condition {
  const operands = parts.flatMap(conjuncts);
  return operands.length === 1 ? operands[0] : { kind: 'and', operands };
}
