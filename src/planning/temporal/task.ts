// A temporal and numeric problem with objects in place of variables, and with all that never changes folded away.
import type { Comparator } from '../pddl/model.js';

/** Plans are laid out in whole ticks, so that what is printed with three decimals is exactly what was planned. */
export const TICKS_PER_UNIT = 1000;

/** Facts and fluents that can change share one numbering. */
export type Variable = number;

/** Twice a fact's variable, plus one if it is negated. */
export type Literal = number;

export const literalOf = (variable: Variable, holds: boolean): Literal => 2 * variable + (holds ? 0 : 1);
export const variableOf = (literal: Literal): Variable => literal >> 1;
export const isPositive = (literal: Literal): boolean => (literal & 1) === 0;
export const opposite = (literal: Literal): Literal => literal ^ 1;

export type Operator = '+' | '-' | '*' | '/';

/** A numeric expression. NaN stands for one that is undefined. */
export type Quantity =
  | number
  | { readonly kind: 'fluent'; readonly variable: Variable }
  | { readonly kind: 'duration' | 'total-time' }
  | { readonly kind: Operator; readonly left: Quantity; readonly right: Quantity };

/** The condition `excess >= margin`. A strict comparison has a margin above zero. */
export interface Bound {
  readonly excess: Quantity;
  readonly margin: number;
}

/** Holds if all its literals and bounds do, and one formula of each choice. */
export interface Formula {
  readonly literals: readonly Literal[];
  readonly bounds: readonly Bound[];
  readonly choices: readonly (readonly Formula[])[];
}

export const TRUE: Formula = { literals: [], bounds: [], choices: [] };
export const FALSE: Formula = { literals: [], bounds: [], choices: [[]] };

export interface Update {
  readonly variable: Variable;
  /** Whether the value is added to the fluent; otherwise it replaces it. */
  readonly additive: boolean;
  readonly value: Quantity;
}

export interface Outcome {
  readonly condition: Formula;
  readonly literals: readonly Literal[];
  readonly updates: readonly Update[];
}

export interface DurationLimit {
  readonly comparator: Extract<Comparator, '<=' | '=' | '>='>;
  readonly value: Quantity;
}

/** What happens at one instant: the start or the end of an action, an instant action, or a timed literal. */
export interface Snap {
  readonly condition: Formula;
  readonly outcomes: readonly Outcome[];
  readonly limits: readonly DurationLimit[];
  /** Every variable that its conditions and expressions depend on. */
  readonly reads: readonly Variable[];
}

/** A continuous effect, in force while its action runs if the condition holds. */
export interface Flow {
  readonly condition: Formula;
  readonly variable: Variable;
  readonly rate: Quantity;
}

/** The first and the last tick of a stretch of time. */
export type Span = readonly [from: number, to: number];

/** The times at which a condition on a fact that only timed literals change is met. */
export interface Window {
  readonly variable: Variable;
  readonly covers: 'start' | 'end' | 'all';
  readonly spans: readonly Span[];
}

export interface Action {
  readonly name: string;
  readonly args: readonly string[];
  readonly start: Snap;
  /** An instant action has none. */
  readonly end: Snap | undefined;
  readonly invariant: Formula;
  readonly flows: readonly Flow[];
  readonly windows: readonly Window[];
  /** The variables of the invariant and of the rates. */
  readonly watched: readonly Variable[];
  /** Those of them that matter only together, so that changes to them need one order while the action runs. */
  readonly coupled: readonly Variable[];
}

/** A timed initial literal that the search places among the actions, as no window can stand for it. */
export interface TimedLiteral {
  readonly time: number;
  readonly literal: Literal;
  /** What it assigns, if the literal's variable is a fluent. */
  readonly value?: number;
}

export interface Rule {
  readonly variable: Variable;
  readonly body: Formula;
}

export interface Task {
  /** Whether plans have times. If not, `total-time` counts steps. */
  readonly temporal: boolean;
  /** By variable: a fluent's value, or 1 or 0 for a fact. */
  readonly initial: readonly number[];
  readonly isFluent: readonly boolean[];
  /** Whether any condition depends on the variable. A fluent that only feeds the metric is not `tracked`. */
  readonly tracked: readonly boolean[];
  readonly actions: readonly Action[];
  /** For each fact that has them, in the order of time. */
  readonly timedLiterals: readonly (readonly TimedLiteral[])[];
  /** The rules for derived facts, lowest layer first. */
  readonly layers: readonly (readonly Rule[])[];
  readonly goal: Formula;
  /** The conjuncts of the goal, each with its text. */
  readonly goalParts: readonly { readonly text: string; readonly formula: Formula }[];
  /** What to minimize. */
  readonly objective: Quantity;
  /** Whether a window or a timed literal can make it too late for something. */
  readonly hasDeadlines: boolean;
  /** Whether a number can depend on the schedule, so that it may take a linear program to find one. */
  readonly dependsOnTime: boolean;
  /** False if a condition had to be simplified, so that failing to find a plan proves nothing. */
  readonly faithful: boolean;
}
