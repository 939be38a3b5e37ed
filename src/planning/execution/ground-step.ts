// What one step of a plan needs and does, in one form for instant and durative actions.
import { ActionError } from '../../tree/failure.js';
import { formatStep } from '../pddl/format-formula.js';
import {
  type ActionSchema,
  ALWAYS,
  type Atom,
  allOf,
  type Condition,
  conjuncts,
  type Domain,
  type NumericChange,
  type PlanStep,
  type TimedCondition,
  type TimedEffect,
} from '../pddl/model.js';
import { fluentsIn } from '../pddl/walk.js';
import { ARITHMETIC, bind, type Scope, textOf, type World } from '../validation/world.js';

/** Changes to facts and fluents, by their PDDL text. */
export interface Outcome {
  readonly add: string[];
  readonly remove: string[];
  /** New values. */
  readonly fluents: Record<string, number>;
  /** The fluents that were only raised or lowered, and by how much. */
  readonly shifts: Record<string, number>;
}

/** An effect whose conditions have held so far: its place among the action's effects, and its variables' objects. */
export type LiveEffect = readonly [effect: number, args: readonly string[]];

/** A fluent that changes continuously may touch a strict bound at either end of an action, where over-all does not apply. */
function withClosedBounds(condition: Condition, { actions }: Domain): Condition {
  const flows = ({ name }: Atom) =>
    actions.some(({ effects }) =>
      effects.some(
        (effect) =>
          'time' in effect && effect.time === 'continuous' && effect.changes.some((change) => change.name === name),
      ),
    );
  return allOf(
    conjuncts(condition).map((part) => {
      if (part.kind !== 'compare' || ![part.left, part.right].flatMap(fluentsIn).some(flows)) return part;
      return { ...part, comparator: part.comparator === '<' ? '<=' : part.comparator === '>' ? '>=' : part.comparator };
    }),
  );
}

/** An instant action takes time on a robot too: its precondition is checked at the start, and it has its effects at the end. */
export class GroundStep {
  readonly label: string;
  readonly schema: ActionSchema;
  readonly scope: Scope;
  readonly condition: TimedCondition;
  readonly effects: readonly TimedEffect[];

  constructor(
    domain: Domain,
    readonly step: PlanStep,
  ) {
    this.label = formatStep(step);
    const schema = domain.actions.find(
      ({ name, parameters }) => name === step.action && parameters.length === step.args.length,
    );
    if (!schema) throw new ActionError('unknown-action', `The domain has no action that fits ${this.label}.`);
    this.schema = schema;
    this.scope = { binding: bind(schema.parameters, step.args), duration: step.duration };
    const atStart = (start = ALWAYS) => ({ start, overAll: ALWAYS, end: ALWAYS });
    this.condition =
      schema.kind === 'durative'
        ? { ...schema.condition, overAll: withClosedBounds(schema.condition.overAll, domain) }
        : atStart(schema.precondition);
    this.effects =
      schema.kind === 'durative'
        ? schema.effects
        : schema.effects.map((effect) => ({ ...effect, time: 'end', condition: atStart(effect.condition) }));
  }

  /** The effects whose conditions hold at the start. */
  liveEffects(world: World): LiveEffect[] {
    const live: LiveEffect[] = [];
    for (const [i, { variables, condition }] of this.effects.entries()) {
      world.some(variables, this.scope, condition.start, true, (scope) => {
        if (world.holds(condition.start, scope))
          live.push([i, variables.map(({ name }) => scope.binding.get(name) ?? name)]);
        return false;
      });
    }
    return live;
  }

  /** Those of the effects whose conditions for this time hold too. */
  survivors(world: World, live: readonly LiveEffect[], time: 'overAll' | 'end'): LiveEffect[] {
    return live.filter((each) => world.holds(this.effects[each[0]].condition[time], this.scopeOf(each)));
  }

  /** What the effects of one time do to the world. For `continuous` ones, over this many seconds. */
  outcome(world: World, live: readonly LiveEffect[], time: TimedEffect['time'], seconds = 1): Outcome {
    const outcome: Outcome = { add: [], remove: [], fluents: {}, shifts: {} };
    for (const each of live) {
      if (this.effects[each[0]].time !== time) continue;
      const scope = this.scopeOf(each);
      for (const change of this.effects[each[0]].changes) {
        const text = textOf(change, scope);
        if (!('value' in change)) outcome[change.kind === 'add' ? 'add' : 'remove'].push(text);
        else this.changeFluent(outcome, world, text, change.kind, seconds * world.value(change.value, scope));
      }
    }
    return outcome;
  }

  private changeFluent(
    { fluents, shifts }: Outcome,
    world: World,
    text: string,
    kind: NumericChange['kind'],
    operand: number,
  ): void {
    fluents[text] = ARITHMETIC[kind](fluents[text] ?? world.fluents.get(text) ?? NaN, operand);
    if (!Number.isFinite(fluents[text])) {
      throw new ActionError(
        'undefined-fluent',
        `${this.label} cannot ${kind} ${text}: a fluent that it needs has no value.`,
      );
    }
    if (kind === 'increase' || kind === 'decrease') shifts[text] = ARITHMETIC[kind](shifts[text] ?? 0, operand);
  }

  private scopeOf([effect, args]: LiveEffect): Scope {
    const { variables } = this.effects[effect];
    return variables.length === 0
      ? this.scope
      : { ...this.scope, binding: new Map([...this.scope.binding, ...bind(variables, args)]) };
  }
}

/** The atom that was written as this text. */
export function atomOf(text: string): { name: string; args: string[] } {
  const [name, ...args] = text.slice(1, -1).split(' ');
  return { name, args };
}
