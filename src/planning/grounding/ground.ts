import {
  allOf,
  type Condition,
  conjuncts,
  type Domain,
  type Effect,
  type InstantAction,
  isAlways,
  type Problem,
} from '../pddl/model.js';
import type { Budget } from '../search/budget.js';
import { Atoms } from './atoms.js';
import { Conditions, witnesses } from './conditions.js';
import { Costs } from './costs.js';
import { explore } from './reachability.js';
import type { Relation } from './relation.js';
import { keepsEveryConjunct } from './relax.js';
import { type DraftEffect, type DraftOperator, simplify } from './simplify.js';
import type { Task } from './task.js';
import { Frame, Universe } from './universe.js';

type DraftEffects = Pick<DraftOperator, 'changes' | 'conditional'>;

/** The reachable operators of a classical problem, from which the task for any goal is made. */
export class Grounding {
  private readonly universe: Universe;
  private readonly atoms = new Atoms();
  private readonly conditions: Conditions;
  private readonly bindings: readonly Relation[];
  private readonly operators: DraftOperator[] = [];

  constructor(
    private readonly domain: Domain,
    problem: Problem,
    private readonly budget: Budget,
  ) {
    this.universe = new Universe(domain, problem, budget);
    const changing = [...this.universe.relations.values()].filter(({ isStatic }) => !isStatic);
    const initialSizes = changing.map(({ tuples }) => tuples.size);
    this.bindings = explore(domain, this.universe);
    for (const [i, relation] of changing.entries()) this.atoms.declare(relation, initialSizes[i]);
    this.conditions = new Conditions(domain.derived, this.universe, this.atoms);
    const costs = new Costs(problem, this.universe);
    for (const [i, action] of domain.actions.entries())
      if (action.kind === 'instant') this.instantiate(action, i, costs);
  }

  /** Whether the goal can be reached if nothing is ever deleted. */
  mayReach(goal: Condition): boolean {
    return this.conditions.compile(goal, new Frame(this.universe))([]);
  }

  /** The part of the problem that matters to this goal, or nothing if the goal plainly cannot be reached. */
  taskFor(goal: Condition): Task | undefined {
    const literals: number[] = [];
    if (!this.conditions.compile(goal, new Frame(this.universe))(literals)) return undefined;
    this.conditions.finish();
    const task = simplify(this.atoms, this.operators, literals, this.budget);
    return (
      task && {
        ...task,
        stepOf: ({ action, binding }) => ({
          action: this.domain.actions[action].name,
          args: this.universe.argsOf(this.bindings[action], binding),
        }),
      }
    );
  }

  private instantiate(schema: InstantAction, action: number, costs: Costs): void {
    const frame = new Frame(this.universe).with(schema.parameters);
    const slots = frame.slotsOf(schema.parameters);
    const joinedInFull = keepsEveryConjunct(schema.precondition);
    const undecided = conjuncts(schema.precondition).filter((part) => !(joinedInFull && this.isSettledByBinding(part)));
    const groundPrecondition = this.conditions.compile(allOf(undecided), frame);
    const groundEffects = schema.effects.map((effect) => this.compileEffect(effect, frame));
    const costOf = costs.compile(schema, frame);
    const relation = this.bindings[action];
    for (let binding = 0; binding < relation.tuples.size; binding++) {
      this.budget.check();
      relation.load(binding, frame.values, slots);
      const cost = costOf();
      const precondition: number[] = [];
      if (Number.isNaN(cost) || !groundPrecondition(precondition)) continue;
      const effects: DraftEffects = { changes: [], conditional: undefined };
      for (let i = 0; i < groundEffects.length; i++) groundEffects[i](effects);
      // Copies have no spare room, which would be most of the memory of a large task.
      this.operators.push({
        precondition: precondition.slice(),
        changes: effects.changes.slice(),
        conditional: effects.conditional,
        cost,
        action,
        binding,
      });
    }
  }

  /** Whether this part of a precondition is true for every reachable binding. */
  private isSettledByBinding(part: Condition): boolean {
    const core = part.kind === 'not' ? part.operand : part;
    return core.kind === 'equal' || (core.kind === 'fact' && this.universe.relation(core.name).isStatic);
  }

  private compileEffect({ variables, condition, changes }: Effect, outer: Frame): (operator: DraftEffects) => void {
    const frame = outer.with(variables);
    const targets = changes
      .filter((change) => !('value' in change))
      .map(({ kind, name, args }) => {
        const relation = this.universe.relation(name);
        return {
          relation,
          slots: frame.slotsOf(args),
          first: 2 * this.atoms.firstOf(relation) + (kind === 'add' ? 0 : 1),
        };
      });
    const groundChanges = (literals: number[]) => {
      for (let i = 0; i < targets.length; i++) {
        const tuple = targets[i].relation.find(frame.values, targets[i].slots);
        if (tuple >= 0) literals.push(targets[i].first + 2 * tuple);
      }
    };
    if (variables.length === 0 && isAlways(condition)) return (operator) => groundChanges(operator.changes);
    const groundCondition = this.conditions.compile(condition, frame);
    const join = witnesses(variables, condition, frame, true);
    return (operator) =>
      join.run(() => {
        const effect: DraftEffect = { condition: [], changes: [] };
        if (!groundCondition(effect.condition)) return true;
        groundChanges(effect.condition.length === 0 ? operator.changes : effect.changes);
        if (effect.changes.length > 0) {
          operator.conditional ??= [];
          operator.conditional.push(effect);
        }
        return true;
      });
  }
}
