// What a formula depends on, and which part of it is to blame when it fails.

import { formatCondition } from '../pddl/format-formula.js';
import { ALWAYS, type Comparison, type Condition, type Expression } from '../pddl/model.js';
import { bindCondition } from '../pddl/substitute.js';
import { argumentsOf, bind, type Scope, textOf, type World } from './world.js';

type Leaf = Extract<Condition, { kind: 'fact' }> | Comparison;

/** Visits every stored fact and every comparison that the condition mentions, through quantifiers and rules. */
export function visitLeaves(
  world: World,
  condition: Condition,
  scope: Scope,
  visit: (leaf: Leaf, scope: Scope) => void,
): void {
  const seen = new Set<string>();
  const agenda: [Condition, Scope][] = [[condition, scope]];
  const walk = (part: Condition, inner: Scope): boolean => {
    if (part.kind === 'not') walk(part.operand, inner);
    else if ('operands' in part) for (const operand of part.operands) walk(operand, inner);
    else if ('body' in part) world.some(part.variables, inner, ALWAYS, true, (each) => walk(part.body, each));
    else if (part.kind === 'compare') visit(part, inner);
    else if (part.kind === 'fact') {
      const rules = world.derived.rules.get(part.name);
      if (!rules) visit(part, inner);
      else if (!seen.has(textOf(part, inner))) {
        seen.add(textOf(part, inner));
        for (const { parameters, body } of rules) {
          agenda.push([body, { binding: bind(parameters, argumentsOf(part, inner)) }]);
        }
      }
    }
    return false;
  };
  for (const [part, inner] of agenda) walk(part, inner);
}

/** The fluents that an expression reads. */
export function fluentsIn(expression: Expression, scope: Scope): string[] {
  if (expression.kind === 'fluent') return [textOf(expression, scope)];
  return 'operands' in expression ? expression.operands.flatMap((operand) => fluentsIn(operand, scope)) : [];
}

/** A number for a message, without the noise of rounding. */
export function numberText(value: number): string {
  return String(Number(value.toFixed(6)));
}

/** What the fluents of these expressions are, as in `(fuel plane1) is 1773`. */
export function valuesText(world: World, expressions: readonly Expression[], scope: Scope): string {
  const fluents = new Set(expressions.flatMap((expression) => fluentsIn(expression, scope)));
  return Array.from(fluents, (text) => {
    const value = world.fluents.get(text);
    return value === undefined ? `${text} has no value` : `${text} is ${numberText(value)}`;
  }).join(', ');
}

/** The smallest part of a condition that makes it fail. */
export interface Culprit {
  /** In PDDL, with objects in place of variables. */
  readonly fact: string;
  /** Empty, or the values behind a comparison, to follow the word "false". */
  readonly detail: string;
}

/** The first part of a condition that does not hold in the world; undefined if the condition does. */
export function culpritOf(world: World, condition: Condition, scope: Scope): Culprit | undefined {
  if (world.holds(condition, scope)) return undefined;
  let culprit: Culprit | undefined;
  const blame = (part: Condition, inner: Scope): boolean => {
    culprit = culpritOf(world, part, inner);
    return culprit !== undefined;
  };
  if (condition.kind === 'and') condition.operands.some((operand) => blame(operand, scope));
  if (condition.kind === 'forall') {
    world.some(condition.variables, scope, condition.body, false, (inner) => blame(condition.body, inner));
  }
  if (culprit) return culprit;
  const core = condition.kind === 'not' ? condition.operand : condition;
  const values = core.kind === 'compare' ? valuesText(world, [core.left, core.right], scope) : '';
  return { fact: formatCondition(bindCondition(condition, scope.binding)), detail: values && `: ${values}` };
}
