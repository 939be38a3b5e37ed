import type { ActionSchema, Atom, Change, Condition, Domain, Expression } from './model.js';

/** Visits the condition and all its parts. A part is `positive` under an even number of negations. */
export function walkCondition(
  condition: Condition,
  visit: (part: Condition, positive: boolean) => void,
  positive = true,
): void {
  visit(condition, positive);
  if (condition.kind === 'not') walkCondition(condition.operand, visit, !positive);
  else if ('body' in condition) walkCondition(condition.body, visit, positive);
  else if ('operands' in condition) for (const operand of condition.operands) walkCondition(operand, visit, positive);
}

export function fluentsIn(expression: Expression): Atom[] {
  if (expression.kind === 'fluent') return [expression];
  return 'operands' in expression ? expression.operands.flatMap(fluentsIn) : [];
}

/** All that an action tests, the conditions of its effects too. */
function conditionsOf(action: ActionSchema): Condition[] {
  if (action.kind === 'instant') return [action.precondition, ...action.effects.map(({ condition }) => condition)];
  return [action, ...action.effects].flatMap(({ condition }) => [condition.start, condition.overAll, condition.end]);
}

export function changesOf(action: ActionSchema): Change[] {
  return action.effects.flatMap(({ changes }) => changes);
}

/** All that a domain's actions and rules test. */
export function conditionsOfDomain({ actions, derived }: Domain): Condition[] {
  return [...actions.flatMap(conditionsOf), ...derived.map(({ body }) => body)];
}
