import { type ActionSchema, type Change, type DurativeAction, isAlways } from '../pddl/model.js';
import { all, literalFormula, operation } from './formula.js';
import type { Binding, FormulaGrounder } from './ground-formulas.js';
import {
  type DurationLimit,
  FALSE,
  type Flow,
  type Formula,
  isPositive,
  type Literal,
  literalOf,
  type Outcome,
  opposite,
  type Snap,
  TRUE,
  type Update,
  type Variable,
  variableOf,
} from './task.js';

export interface BareSnap extends Omit<Snap, 'reads'> {
  /** The facts that it both deletes and adds. They stay true, but no other snap may touch them at that instant. */
  readonly renews: readonly Variable[];
}

/** An action before anything is known of the others. */
export interface BareAction {
  readonly name: string;
  readonly args: readonly string[];
  readonly start: BareSnap;
  readonly end: BareSnap | undefined;
  readonly invariant: Formula;
  readonly flows: readonly Flow[];
}

/** One instance of an action; undefined if it can never be carried out. */
export function groundAction(
  grounder: FormulaGrounder,
  schema: ActionSchema,
  args: readonly string[],
): BareAction | undefined {
  const binding = new Map(schema.parameters.map(({ name }, index) => [name, args[index]]));
  const { name } = schema;
  if (schema.kind === 'durative') {
    const parts = groundDurative(grounder, schema, binding);
    return parts && { name, args, ...parts };
  }
  const outcomes: Outcome[] = [];
  for (const { variables, condition, changes } of schema.effects) {
    for (const inner of grounder.bindings(variables, binding)) {
      outcomes.push(outcomeOf(grounder, grounder.formula(condition, inner), changes, inner));
    }
  }
  const start = snapOf(grounder.formula(schema.precondition, binding), outcomes, []);
  return start && { name, args, start, end: undefined, invariant: TRUE, flows: [] };
}

/** Whether an effect has an over-all condition of its own, which the planner tests only at the action's ends. */
export function hasWatchedEffect(schema: ActionSchema): boolean {
  return schema.kind === 'durative' && schema.effects.some(({ condition }) => !isAlways(condition.overAll));
}

function groundDurative(
  grounder: FormulaGrounder,
  schema: DurativeAction,
  binding: Binding,
): Omit<BareAction, 'name' | 'args'> | undefined {
  const invariant = grounder.formula(schema.condition.overAll, binding);
  if (invariant === FALSE) return undefined;
  const outcomes: Record<'start' | 'end', Outcome[]> = { start: [], end: [] };
  const flows: Flow[] = [];
  for (const { time, variables, condition, changes } of schema.effects) {
    for (const inner of grounder.bindings(variables, binding)) {
      const throughout = grounder.formula(condition.overAll, inner);
      let armed = all([grounder.formula(condition.start, inner), throughout]);
      if (armed === FALSE) continue;
      if (time === 'start') {
        outcomes.start.push(outcomeOf(grounder, armed, changes, inner));
        continue;
      }
      if (armed !== TRUE) {
        // A fact of its own remembers, while the action runs, that the condition held at the start.
        const memory = literalOf(grounder.newFact(), true);
        outcomes.start.push({ condition: armed, literals: [memory], updates: [] });
        outcomes.end.push({ condition: TRUE, literals: [opposite(memory)], updates: [] });
        armed = literalFormula(memory);
      }
      const fires = time === 'end' ? all([armed, throughout, grounder.formula(condition.end, inner)]) : armed;
      const outcome = outcomeOf(grounder, fires, changes, inner);
      if (time === 'end') outcomes.end.push(outcome);
      else flows.push(...outcome.updates.map(({ variable, value }) => ({ condition: armed, variable, rate: value })));
    }
  }
  const [start, end] = (['start', 'end'] as const).map((time) => {
    const limits = schema.duration
      .filter((constraint) => constraint.time === time)
      .map(({ comparator, value }) => ({ comparator, value: grounder.quantity(value, binding) }));
    return snapOf(grounder.formula(schema.condition[time], binding), outcomes[time], limits);
  });
  return start && end && { start, end, invariant, flows };
}

function outcomeOf(
  grounder: FormulaGrounder,
  condition: Formula,
  changes: readonly Change[],
  binding: Binding,
): Outcome {
  const literals: Literal[] = [];
  const updates: Update[] = [];
  for (const change of condition === FALSE ? [] : changes) {
    if (!('value' in change)) {
      literals.push(literalOf(grounder.fact(change, binding), change.kind === 'add'));
      continue;
    }
    const variable = grounder.fluent(change, binding);
    const operand = grounder.quantity(change.value, binding);
    const { kind } = change;
    let value = kind === 'decrease' ? operation('-', 0, operand) : operand;
    if (kind.startsWith('scale'))
      value = operation(kind === 'scale-up' ? '*' : '/', { kind: 'fluent', variable }, operand);
    updates.push({ variable, additive: kind === 'increase' || kind === 'decrease', value });
  }
  return { condition, literals, updates };
}

/** Joins the unconditional outcomes into the first, where an addition wins over a deletion of the same fact. */
function snapOf(
  condition: Formula,
  outcomes: readonly Outcome[],
  limits: readonly DurationLimit[],
): BareSnap | undefined {
  const certain = outcomes.filter((outcome) => outcome.condition === TRUE);
  const written = new Set(certain.flatMap(({ literals }) => literals));
  const literals = [...written].filter((literal) => isPositive(literal) || !written.has(opposite(literal)));
  const renews = literals.filter((literal) => written.has(opposite(literal))).map(variableOf);
  const updates = certain.flatMap((outcome) => outcome.updates);
  if (condition === FALSE || [...updates, ...limits].some(({ value }) => Number.isNaN(value))) return undefined;
  const conditional = outcomes.filter((outcome) => outcome.condition !== TRUE && outcome.condition !== FALSE);
  return { condition, outcomes: [{ condition: TRUE, literals, updates }, ...conditional], limits, renews };
}
