// Building and inspecting ground formulas and quantities.
import {
  type Bound,
  FALSE,
  type Formula,
  type Literal,
  type Operator,
  type Quantity,
  type Snap,
  TRUE,
  type Update,
  type Variable,
  variableOf,
} from './task.js';

/** What sums and products of decimal fractions may be off by. */
export const NOISE = 1e-9;

export function calculate(operator: Operator, left: number, right: number): number {
  if (operator === '+') return left + right;
  if (operator === '-') return left - right;
  if (operator === '*') return left * right;
  return right === 0 ? Number.NaN : left / right;
}

/** An operation, done at once if its result is already known. */
export function operation(kind: Operator, left: Quantity, right: Quantity): Quantity {
  if (typeof left === 'number' && typeof right === 'number') return calculate(kind, left, right);
  if (Number.isNaN(left) || Number.isNaN(right)) return Number.NaN;
  return right === 0 && (kind === '+' || kind === '-') ? left : { kind, left, right };
}

/** A sum or product of any length, as a balanced tree: what walks it need not recurse once for each operand. */
export function operationOnAll(kind: Operator, operands: readonly Quantity[]): Quantity {
  if (operands.length === 1) return operands[0];
  const half = Math.ceil(operands.length / 2);
  return operation(kind, operationOnAll(kind, operands.slice(0, half)), operationOnAll(kind, operands.slice(half)));
}

export function atLeast(excess: Quantity, margin: number): Formula {
  if (typeof excess === 'number') return excess >= margin - NOISE ? TRUE : FALSE;
  return { literals: [], bounds: [{ excess, margin }], choices: [] };
}

export function literalFormula(literal: Literal): Formula {
  return { literals: [literal], bounds: [], choices: [] };
}

export function all(formulas: readonly Formula[]): Formula {
  if (formulas.includes(FALSE)) return FALSE;
  const parts = formulas.filter((formula) => formula !== TRUE);
  if (parts.length <= 1) return parts[0] ?? TRUE;
  const literals = new Set<Literal>();
  const bounds: Bound[] = [];
  const choices: (readonly Formula[])[] = [];
  for (const part of parts) {
    for (const literal of part.literals) literals.add(literal);
    for (const bound of part.bounds) bounds.push(bound);
    for (const choice of part.choices) choices.push(choice);
  }
  return { literals: [...literals], bounds, choices };
}

export function any(formulas: readonly Formula[]): Formula {
  if (formulas.includes(TRUE)) return TRUE;
  const parts = formulas.filter((formula) => formula !== FALSE);
  return parts.length <= 1 ? (parts[0] ?? FALSE) : { literals: [], bounds: [], choices: [parts] };
}

/** Visits the literals and the bounds of a formula, at any depth. */
export function walk(formula: Formula, onLiteral: (literal: Literal) => void, onBound?: (bound: Bound) => void): void {
  for (const literal of formula.literals) onLiteral(literal);
  if (onBound) for (const bound of formula.bounds) onBound(bound);
  for (const choice of formula.choices) for (const option of choice) walk(option, onLiteral, onBound);
}

export function fluentsOf(quantity: Quantity, into = new Set<Variable>()): Set<Variable> {
  if (typeof quantity === 'number') return into;
  if (quantity.kind === 'fluent') return into.add(quantity.variable);
  return 'left' in quantity ? fluentsOf(quantity.right, fluentsOf(quantity.left, into)) : into;
}

export function variablesOf(formula: Formula, into = new Set<Variable>()): Set<Variable> {
  walk(
    formula,
    (literal) => into.add(variableOf(literal)),
    ({ excess }) => fluentsOf(excess, into),
  );
  return into;
}

export type Leaf = Exclude<Quantity, number | { left: Quantity }>;

/** The quantity with each fluent, `?duration` and `total-time` replaced. */
export function substitute(quantity: Quantity, replace: (leaf: Leaf) => Quantity): Quantity {
  if (typeof quantity === 'number') return quantity;
  if (!('left' in quantity)) return replace(quantity);
  return operation(quantity.kind, substitute(quantity.left, replace), substitute(quantity.right, replace));
}

export function mentionsDuration(quantity: Quantity): boolean {
  if (typeof quantity === 'number') return false;
  return 'left' in quantity
    ? mentionsDuration(quantity.left) || mentionsDuration(quantity.right)
    : quantity.kind === 'duration';
}

/** The literals that a snap makes true whatever the state. */
export function certainLiterals({ outcomes }: Snap): Literal[] {
  return outcomes.flatMap(({ condition, literals }) => (condition === TRUE ? literals : []));
}

export function updatesOf({ outcomes }: Snap): Update[] {
  return outcomes.flatMap(({ updates }) => updates);
}
