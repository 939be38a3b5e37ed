// What can ever be true or done if nothing is deleted: the least model of one rule for each action and effect.
import {
  type ActionSchema,
  type Atom,
  allOf,
  type Change,
  type Domain,
  type DurativeAction,
  type Problem,
} from '../pddl/model.js';
import { Budget } from '../search/budget.js';
import type { Pattern } from './join.js';
import { Relation } from './relation.js';
import { conjoin, relax, TRIVIAL } from './relax.js';
import { Rules } from './rules.js';
import { Frame, Universe } from './universe.js';

function additions(changes: readonly Change[], frame: Frame): Pattern[] {
  return changes
    .filter(({ kind }) => kind === 'add')
    .map(({ name, args }) => ({ relation: frame.universe.relation(name), slots: frame.slotsOf(args) }));
}

/** Adds an action's rules, and gives the relation that will hold its arguments. */
function addAction(rules: Rules, action: ActionSchema, universe: Universe): Relation {
  const frame = new Frame(universe).with(action.parameters);
  const variables = frame.slotsOf(action.parameters);
  const stage = (): Pattern => ({ relation: new Relation(variables.length, false, universe.budget), slots: variables });
  const done = stage();
  let begun = done;
  if (action.kind === 'instant') rules.add(frame, [done], { variables }, relax(action.precondition, frame));
  else {
    const { start, overAll, end } = action.condition;
    if (addsAtStart(action)) {
      // What the start adds may lead to what the rest of the action needs.
      begun = stage();
      const [rest = TRIVIAL] = relax(allOf([overAll, end]), frame, true, 1);
      const fixed = conjoin(
        { ...rest, patterns: rest.patterns.filter(({ relation }) => relation.isStatic) },
        { variables },
      );
      rules.add(frame, [begun], fixed, relax(start, frame));
    }
    rules.add(frame, [done], { variables }, relax(allOf([start, overAll, end]), frame));
  }
  for (const effect of action.effects) {
    const inner = frame.with(effect.variables);
    const [stage, condition] =
      'time' in effect
        ? [effect.time === 'start' ? begun : done, allOf(Object.values(effect.condition))]
        : [done, effect.condition];
    const given = { variables: [...variables, ...inner.slotsOf(effect.variables)], patterns: [stage] };
    rules.add(inner, additions(effect.changes, inner), given, relax(condition, inner));
  }
  return done.relation;
}

function addsAtStart({ effects }: DurativeAction): boolean {
  return effects.some(({ time, changes }) => time === 'start' && changes.some(({ kind }) => kind === 'add'));
}

/** Fills the universe's relations with all reachable facts, and gives the reachable arguments of each action. */
export function explore(domain: Domain, universe: Universe): Relation[] {
  const rules = new Rules(universe.relations.values());
  for (const { name, parameters, body } of domain.derived) {
    const frame = new Frame(universe).with(parameters);
    const slots = frame.slotsOf(parameters);
    rules.add(frame, [{ relation: universe.relation(name), slots }], { variables: slots }, relax(body, frame));
  }
  const bindings = domain.actions.map((action) => addAction(rules, action, universe));
  rules.saturate(universe.budget);
  return bindings;
}

export interface Reachable {
  readonly actions: readonly { readonly schema: ActionSchema; readonly args: readonly string[] }[];
  /** Static and derived facts are among them. */
  readonly facts: readonly Atom[];
}

/** The actions, instant or durative, and the facts that can be reached if nothing is deleted and numbers are ignored. */
export function reachableBindings(domain: Domain, problem: Problem, budget = new Budget()): Reachable {
  const universe = new Universe(domain, problem, budget);
  for (const fact of problem.timedFacts) {
    if (fact.holds && fact.value === undefined) universe.insert(universe.relation(fact.name), fact);
  }
  const argsOf = (relation: Relation) =>
    Array.from({ length: relation.tuples.size }, (_, tuple) => {
      budget.check();
      return universe.argsOf(relation, tuple);
    });
  return {
    actions: explore(domain, universe).flatMap((relation, i) =>
      argsOf(relation).map((args) => ({ schema: domain.actions[i], args })),
    ),
    facts: [...universe.relations].flatMap(([name, relation]) => argsOf(relation).map((args) => ({ name, args }))),
  };
}
