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
import { Join, type Pattern, type Query } from './join.js';
import { Relation } from './relation.js';
import { conjoin, relax, TRIVIAL } from './relax.js';
import { Frame, Universe } from './universe.js';

class Rules {
  /** For each changing relation, what to do with a new tuple. */
  private readonly triggers = new Map<Relation, ((tuple: number) => void)[]>();

  /** Adds the rule that the heads hold for each solution of `given` together with one of the bodies. */
  add(frame: Frame, heads: readonly Pattern[], given: Partial<Query>, bodies: readonly Query[]): void {
    if (heads.length === 0) return;
    for (const { relation } of heads) this.triggersOf(relation);
    const derive = () => {
      for (let i = 0; i < heads.length; i++) heads[i].relation.add(frame.values, heads[i].slots);
      return true;
    };
    const wanted = heads.flatMap(({ slots }) => slots);
    for (const body of bodies) {
      const query = conjoin(body, given);
      const seeds = query.patterns.filter(({ relation }) => !relation.isStatic);
      if (seeds.length === 0) new Join(frame, query, { wanted }).run(derive);
      for (const seed of seeds) {
        const join = new Join(frame, query, { seed, wanted });
        this.triggersOf(seed.relation).push((tuple) => join.runFrom(tuple, derive));
      }
    }
  }

  /** Draws all consequences. A solution is found when the last of its tuples becomes visible. */
  saturate(budget: Budget): void {
    for (let grew = true; grew; ) {
      grew = false;
      for (const [relation, triggers] of this.triggers) {
        for (; relation.visible < relation.tuples.size; grew = true) {
          budget.check();
          const tuple = relation.visible++;
          for (let i = 0; i < triggers.length; i++) triggers[i](tuple);
        }
      }
    }
  }

  triggersOf(relation: Relation): ((tuple: number) => void)[] {
    const triggers = this.triggers.get(relation) ?? [];
    this.triggers.set(relation, triggers);
    return triggers;
  }
}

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
  const rules = new Rules();
  for (const relation of universe.relations.values()) rules.triggersOf(relation);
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
  for (const fact of problem.timedFacts) if (fact.holds) universe.insert(universe.relation(fact.name), fact);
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
