import type { Atom, Comparison, Condition, Domain, Expression, Problem, TypedName } from '../pddl/model.js';
import { objectsByType } from '../pddl/object-types.js';
import { stratify } from '../pddl/strata.js';
import { changesOf } from '../pddl/walk.js';
import type { Budget } from '../search/budget.js';
import { all, any, atLeast, literalFormula, operation, operationOnAll } from './formula.js';
import { FALSE, type Formula, literalOf, type Quantity, type Rule, TRUE, type Variable } from './task.js';

export type Binding = ReadonlyMap<string, string>;

/** The margin of `<` and `>`. */
const STRICT = 1e-8;
/** VAL takes numbers within 0.0001 as equal, so a negated comparison holds only beyond that. */
const DISTINCT = 2e-4;

const keyOf = ({ name, args }: Atom, binding?: Binding): string =>
  args.reduce((key, term) => `${key} ${binding?.get(term) ?? term}`, name);

/** Grounds conditions and expressions, and numbers the facts and fluents that they mention as it meets them. */
export class FormulaGrounder {
  readonly initial: number[] = [];
  readonly isFluent: boolean[] = [];
  readonly #variables = new Map<string, Variable>();
  readonly #objects: ReadonlyMap<string, readonly string[]>;
  readonly #changing: ReadonlySet<string>;
  readonly #layerOf: ReadonlyMap<string, number>;
  readonly #initialFacts: ReadonlySet<string>;
  readonly #reachableFacts: ReadonlySet<string>;
  readonly #initialValues = new Map([['total-cost', 0]]);
  readonly #derivedAtoms: (Atom & { variable: Variable })[] = [];

  constructor(
    private readonly domain: Domain,
    problem: Problem,
    reachableFacts: readonly Atom[],
    private readonly budget: Budget,
  ) {
    this.#objects = objectsByType(domain, problem);
    this.#changing = new Set([...domain.actions.flatMap(changesOf), ...problem.timedFacts].map(({ name }) => name));
    this.#layerOf = stratify(domain.derived);
    this.#initialFacts = new Set(problem.facts.map((fact) => keyOf(fact)));
    const possible = [...problem.facts, ...problem.timedFacts, ...reachableFacts];
    this.#reachableFacts = new Set(possible.map((fact) => keyOf(fact)));
    for (const fluent of problem.fluents) this.#initialValues.set(keyOf(fluent), fluent.value);
  }

  /** A fact of the planner's own, false at first. */
  newFact(): Variable {
    this.isFluent.push(false);
    return this.initial.push(0) - 1;
  }

  fact(atom: Atom, binding?: Binding): Variable {
    const key = keyOf(atom, binding);
    let variable = this.#variables.get(key);
    if (variable === undefined) {
      variable = this.newFact();
      this.initial[variable] = this.#initialFacts.has(key) ? 1 : 0;
      this.#variables.set(key, variable);
      if (this.#layerOf.has(atom.name)) {
        this.#derivedAtoms.push({ name: atom.name, args: key.split(' ').slice(1), variable });
      }
    }
    return variable;
  }

  fluent(atom: Atom, binding: Binding): Variable {
    const key = keyOf(atom, binding);
    let variable = this.#variables.get(`=${key}`);
    if (variable === undefined) {
      variable = this.initial.push(this.#initialValues.get(key) ?? Number.NaN) - 1;
      this.isFluent.push(true);
      this.#variables.set(`=${key}`, variable);
    }
    return variable;
  }

  /** Every way to bind the variables, on top of the given binding. */
  *bindings(variables: readonly TypedName[], outer: Binding): Generator<Binding> {
    if (variables.length === 0) {
      this.budget.check();
      yield outer;
      return;
    }
    const [{ name, types }, ...rest] = variables;
    for (const object of this.#objectsOf(types)) yield* this.bindings(rest, new Map(outer).set(name, object));
  }

  quantity(expression: Expression, binding: Binding): Quantity {
    switch (expression.kind) {
      case 'number':
        return expression.value;
      case 'fluent':
        if (!this.#changing.has(expression.name))
          return this.#initialValues.get(keyOf(expression, binding)) ?? Number.NaN;
        return { kind: 'fluent', variable: this.fluent(expression, binding) };
      case 'duration':
      case 'total-time':
        return { kind: expression.kind };
      case 'elapsed':
        return Number.NaN;
    }
    const { kind } = expression;
    const operands = expression.operands.map((operand) => this.quantity(operand, binding));
    if (kind === '-' && operands.length === 1) return operation('-', 0, operands[0]);
    return operationOnAll(kind, operands);
  }

  /** The formula that holds when the condition has the `wanted` truth value. */
  formula(condition: Condition, binding: Binding, wanted = true): Formula {
    const constant = (holds: boolean) => (holds === wanted ? TRUE : FALSE);
    switch (condition.kind) {
      case 'fact': {
        if (!this.#layerOf.has(condition.name)) {
          const key = keyOf(condition, binding);
          if (!this.#changing.has(condition.name)) return constant(this.#initialFacts.has(key));
          if (!this.#reachableFacts.has(key)) return constant(false);
        }
        return literalFormula(literalOf(this.fact(condition, binding), wanted));
      }
      case 'equal': {
        const { left, right } = condition;
        return constant((binding.get(left) ?? left) === (binding.get(right) ?? right));
      }
      case 'compare':
        return this.#comparison(condition, binding, wanted);
      case 'not':
        return this.formula(condition.operand, binding, !wanted);
      case 'and':
      case 'or': {
        const needsAll = (condition.kind === 'and') === wanted;
        const parts: Formula[] = [];
        for (const operand of condition.operands) {
          parts.push(this.formula(operand, binding, wanted));
          if (parts.at(-1) === (needsAll ? FALSE : TRUE)) break;
        }
        return needsAll ? all(parts) : any(parts);
      }
      default: {
        const instances = this.bindings(condition.variables, binding);
        const parts = Array.from(instances, (inner) => this.formula(condition.body, inner, wanted));
        return (condition.kind === 'forall') === wanted ? all(parts) : any(parts);
      }
    }
  }

  /** The rules of all the derived facts met so far, and of those that they mention, lowest layer first. */
  layers(): Rule[][] {
    const layers: Rule[][] = [];
    for (const { name, args, variable } of this.#derivedAtoms) {
      const bodies = this.domain.derived
        .filter(
          (rule) =>
            rule.name === name && rule.parameters.every(({ types }, i) => this.#objectsOf(types).includes(args[i])),
        )
        .map(({ parameters, body }) => this.formula(body, new Map(parameters.map(({ name }, i) => [name, args[i]]))));
      const layer = this.#layerOf.get(name) ?? 0;
      layers[layer] ??= [];
      layers[layer].push({ variable, body: this.initial[variable] ? TRUE : any(bodies) });
    }
    return layers.filter(() => true);
  }

  #objectsOf(types: readonly string[]): readonly string[] {
    if (types.length === 1) return this.#objects.get(types[0]) ?? [];
    return [...new Set(types.flatMap((type) => this.#objects.get(type) ?? []))];
  }

  #comparison({ comparator, left, right }: Comparison, binding: Binding, wanted: boolean): Formula {
    const [a, b] = [this.quantity(left, binding), this.quantity(right, binding)];
    const above = (margin: number) => atLeast(operation('-', a, b), margin);
    const below = (margin: number) => atLeast(operation('-', b, a), margin);
    switch (comparator) {
      case '>':
        return wanted ? above(STRICT) : below(0);
      case '>=':
        return wanted ? above(0) : below(DISTINCT);
      case '<':
        return wanted ? below(STRICT) : above(0);
      case '<=':
        return wanted ? below(0) : above(DISTINCT);
      case '=':
        return wanted ? all([above(0), below(0)]) : any([above(DISTINCT), below(DISTINCT)]);
    }
  }
}
