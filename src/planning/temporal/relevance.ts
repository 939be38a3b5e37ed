import { fluentsOf, variablesOf, walk } from './formula.js';
import type { BareAction } from './ground-action.js';
import { type Formula, type Literal, literalOf, type Quantity, type Rule, type Variable, variableOf } from './task.js';

/**
 * Works back from the goal to the actions that can help to reach it, and to the variables that they depend on.
 * A fluent counts as both of its literals. `rewarding` actions are kept for their effect on the metric.
 */
export function relevantPart(
  actions: readonly BareAction[],
  bodies: ReadonlyMap<Variable, Rule['body']>,
  goal: Formula,
  alsoNeeded: ReadonlySet<Variable>,
  rewarding: (action: BareAction) => boolean,
): { actions: BareAction[]; tracked: Set<Variable> } {
  const writers = new Map<Literal, BareAction[]>();
  for (const action of actions) {
    const outcomes = [...action.start.outcomes, ...(action.end?.outcomes ?? [])];
    const fluents = [...outcomes.flatMap(({ updates }) => updates), ...action.flows];
    const literals = outcomes.flatMap((outcome) => outcome.literals);
    for (const literal of [...literals, ...fluents.map(({ variable }) => literalOf(variable, true))]) {
      const list = writers.get(literal) ?? [];
      list.push(action);
      writers.set(literal, list);
    }
  }

  const needed = new Set<Literal>();
  const kept = new Set<BareAction>();
  const needEitherWay = (variables: Iterable<Variable>) => {
    for (const variable of variables) needed.add(literalOf(variable, true)).add(literalOf(variable, false));
  };
  const needValue = (quantity: Quantity) => needEitherWay(fluentsOf(quantity));
  const need = (formula: Formula) =>
    walk(
      formula,
      (literal) => needed.add(literal),
      ({ excess }) => needValue(excess),
    );
  const keep = (action: BareAction) => {
    if (kept.has(action)) return;
    kept.add(action);
    need(action.invariant);
    for (const { rate } of action.flows) needValue(rate);
    for (const { condition, outcomes, limits } of action.end ? [action.start, action.end] : [action.start]) {
      need(condition);
      for (const { value } of [...limits, ...outcomes.flatMap(({ updates }) => updates)]) needValue(value);
      for (const outcome of outcomes) needEitherWay(variablesOf(outcome.condition));
    }
    for (const { condition } of action.flows) needEitherWay(variablesOf(condition));
  };

  need(goal);
  needEitherWay(alsoNeeded);
  for (const action of actions) if (rewarding(action)) keep(action);
  for (const literal of needed) {
    const body = bodies.get(variableOf(literal));
    if (body) needEitherWay(variablesOf(body));
    for (const action of writers.get(literal) ?? []) keep(action);
  }
  return { actions: actions.filter((action) => kept.has(action)), tracked: new Set(Array.from(needed, variableOf)) };
}
