import { certainLiterals, updatesOf, variablesOf, walk } from './formula.js';
import { type Action, type Literal, opposite, type Task, type Variable, variableOf } from './task.js';

/** One decision of a search: an action from its start to its end, one of those alone, or the next timed literal. */
export type Move =
  | {
      readonly id: number;
      readonly kind: 'whole' | 'start' | 'end';
      readonly action: Action;
      readonly mayOverlapItself: boolean;
    }
  | { readonly id: number; readonly kind: 'timed'; readonly list: number; readonly index: number };

/**
 * The moves of a search in which these actions are split into a start and an end, so that other moves can come
 * between the two. The rest still overlap in the schedule wherever they do not interfere. An end is numbered
 * right after its start.
 */
export function movesOf(task: Task, split: ReadonlySet<Action>): Move[] {
  const moves: Move[] = [];
  for (const action of task.actions) {
    const mayOverlapItself =
      split.has(action) && numericChanges(action).some(({ variable, additive }) => additive && task.tracked[variable]);
    for (const kind of split.has(action) ? (['start', 'end'] as const) : (['whole'] as const)) {
      moves.push({ id: moves.length, kind, action, mayOverlapItself });
    }
  }
  task.timedLiterals.forEach((changes, list) => {
    for (const index of changes.keys()) moves.push({ id: moves.length, kind: 'timed', list, index });
  });
  return moves;
}

function numericChanges({ start, end, flows }: Action): { variable: Variable; additive: boolean }[] {
  return [
    ...updatesOf(start),
    ...(end ? updatesOf(end) : []),
    ...flows.map(({ variable }) => ({ variable, additive: true })),
  ];
}

/** The actions that others are likely to have to happen within: they provide something for a while, or await something. */
export function envelopesOf(task: Task): Set<Action> {
  const wanted = new Set<Literal>();
  for (const { start, invariant, end } of task.actions) {
    for (const formula of [start.condition, invariant, end?.condition])
      if (formula) walk(formula, (literal) => wanted.add(literal));
    for (const { condition } of [...start.outcomes, ...(end?.outcomes ?? [])])
      walk(condition, (literal) => wanted.add(literal));
  }
  for (const { body } of task.layers.flat()) walk(body, (literal) => wanted.add(literal).add(opposite(literal)));

  const isEnvelope = ({ start, invariant, end, flows }: Action): boolean => {
    if (!end) return false;
    const undone = end.outcomes.flatMap(({ literals }) => literals.map(opposite));
    const provided = start.outcomes.flatMap(({ literals }) => literals);
    if (provided.some((literal) => wanted.has(literal) && undone.includes(literal))) return true;

    const ensured = [
      ...start.condition.literals.filter((literal) => !provided.includes(opposite(literal))),
      ...invariant.literals,
      ...certainLiterals(start),
    ];
    const awaited = variablesOf({ ...end.condition, literals: [] });
    for (const literal of end.condition.literals) if (!ensured.includes(literal)) awaited.add(variableOf(literal));
    if (awaited.size > 0) return true;

    const changedAtEnd = updatesOf(end).map(({ variable }) => variable);
    const lends = updatesOf(start).some(
      ({ variable, value }) =>
        task.tracked[variable] && changedAtEnd.includes(variable) && !(typeof value === 'number' && value < 0),
    );
    return lends || flows.some(({ variable }) => task.tracked[variable]);
  };
  return new Set(task.actions.filter(isEnvelope));
}
