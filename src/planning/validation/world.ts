import type {
  Atom,
  Comparator,
  Comparison,
  Condition,
  Domain,
  Expression,
  NumericChange,
  Problem,
  TypedName,
} from '../pddl/model.js';
import { objectsByType } from '../pddl/object-types.js';
import { DerivedFacts } from './derived-facts.js';
import { atomText, FactIndex } from './fact-index.js';

/** Happenings this far apart are distinct, and a duration may be off by this much. */
export const TOLERANCE = 0.001;
/** How far `<=`, `=` and `>=` may miss, and how close two times must be to count as one. */
export const ACCURACY = TOLERANCE / 10;
/** Numbers closer than this differ by rounding alone, so neither is strictly greater. */
const ROUNDING = 1e-9;

/** What each kind of effect makes of a fluent's value. */
export const ARITHMETIC: Record<NumericChange['kind'], (old: number, operand: number) => number> = {
  assign: (_, operand) => operand,
  increase: (old, operand) => old + operand,
  decrease: (old, operand) => old - operand,
  'scale-up': (old, operand) => old * operand,
  'scale-down': (old, operand) => old / operand,
};

/** The object that each variable stands for. */
export type Binding = ReadonlyMap<string, string>;

/** What the terms of a formula mean: its variables and, in a durative action, `?duration`. */
export interface Scope {
  readonly binding: Binding;
  readonly duration?: number;
}

export const NO_SCOPE: Scope = { binding: new Map() };

/** Facts, one of which has a variable's value at this position. */
interface Source {
  readonly facts: ReadonlyMap<string, readonly string[]>;
  readonly position: number;
}

export function argumentsOf({ args }: Atom, { binding }: Scope): string[] {
  return args.map((term) => binding.get(term) ?? term);
}

export function textOf(atom: Atom, scope: Scope): string {
  return atomText(atom.name, argumentsOf(atom, scope));
}

export function bind(variables: readonly TypedName[], objects: readonly string[]): Binding {
  return new Map(variables.map(({ name }, index) => [name, objects[index]]));
}

/** One state of a problem, and the truth of formulas in it. It reads the schemas as they are: nothing is grounded. */
export class World {
  readonly fluents = new Map<string, number>([['(total-cost)', 0]]);
  readonly derived: DerivedFacts;
  /** The value of `total-time`. */
  time = 0;
  /** How far a comparison that is not strict may miss. */
  slack = ACCURACY;
  readonly #facts = new FactIndex();
  readonly #objects: ReadonlyMap<string, readonly string[]>;
  readonly #members = new Map<string, ReadonlySet<string>>();

  constructor(domain: Domain, problem: Problem) {
    this.#objects = objectsByType(domain, problem);
    this.derived = new DerivedFacts(domain.derived, ({ parameters, body }, args) => {
      const fits = parameters.every(({ types }, index) => this.objectsOf(types).has(args[index]));
      return fits && this.holds(body, { binding: bind(parameters, args) });
    });
    for (const { name, args } of problem.facts) this.#facts.add(name, args);
    for (const { name, args, value } of problem.fluents) this.fluents.set(atomText(name, args), value);
  }

  /** The objects that have any of these types. */
  objectsOf(types: readonly string[]): ReadonlySet<string> {
    const key = types.join(' ');
    let members = this.#members.get(key);
    if (!members) {
      members = new Set(types.flatMap((type) => this.#objects.get(type) ?? []));
      this.#members.set(key, members);
    }
    return members;
  }

  setFact(name: string, args: readonly string[], holds: boolean): void {
    if (holds) this.#facts.add(name, args);
    else this.#facts.delete(name, args);
    this.derived.forget();
  }

  setFluent(text: string, value: number): void {
    this.fluents.set(text, value);
    this.derived.forget();
  }

  /** NaN if a fluent in it has no value, or if it divides by zero. */
  value(expression: Expression, scope: Scope): number {
    switch (expression.kind) {
      case 'number':
        return expression.value;
      case 'fluent':
        return this.fluents.get(textOf(expression, scope)) ?? Number.NaN;
      case 'duration':
        return scope.duration ?? Number.NaN;
      case 'total-time':
        return this.time;
      case 'elapsed':
        return Number.NaN;
    }
    const values = expression.operands.map((operand) => this.value(operand, scope));
    if (expression.kind === '+') return values.reduce((a, b) => a + b, 0);
    if (expression.kind === '*') return values.reduce((a, b) => a * b, 1);
    if (expression.kind === '/') return values.reduce((a, b) => (b === 0 ? Number.NaN : a / b));
    return values.length === 1 ? -values[0] : values.reduce((a, b) => a - b);
  }

  /** Whether the condition has the `wanted` truth value. A comparison of an undefined number has neither. */
  holds(condition: Condition, scope: Scope, wanted = true): boolean {
    switch (condition.kind) {
      case 'fact': {
        const { name } = condition;
        const args = argumentsOf(condition, scope);
        const isDerived = this.derived.rules.has(name);
        return (this.#facts.has(name, args) || (isDerived && this.derived.holds(name, args, !wanted))) === wanted;
      }
      case 'equal': {
        const { left, right } = condition;
        return ((scope.binding.get(left) ?? left) === (scope.binding.get(right) ?? right)) === wanted;
      }
      case 'compare':
        return this.#compare(condition, scope, wanted);
      case 'not':
        return this.holds(condition.operand, scope, !wanted);
      case 'and':
      case 'or': {
        const needsAll = (condition.kind === 'and') === wanted;
        for (const operand of condition.operands) if (this.holds(operand, scope, wanted) !== needsAll) return !needsAll;
        return needsAll;
      }
      default: {
        const { variables, body } = condition;
        if ((condition.kind === 'exists') === wanted) {
          return this.some(variables, scope, body, wanted, (inner) => this.holds(body, inner, wanted));
        }
        return !this.some(variables, scope, body, !wanted, (inner) => !this.holds(body, inner, wanted));
      }
    }
  }

  /**
   * Whether `test` passes for some binding of the variables. Bindings under which `guard` cannot have the `wanted`
   * truth value may be left out. The scope that `test` gets is reused: copy it to keep it.
   */
  some(
    variables: readonly TypedName[],
    outer: Scope,
    guard: Condition,
    wanted: boolean,
    test: (scope: Scope) => boolean,
  ): boolean {
    if (variables.length === 0) return test(outer);
    const binding = new Map(outer.binding);
    for (const { name } of variables) binding.delete(name);
    const scope = { binding, duration: outer.duration };
    const bindFrom = (index: number): boolean => {
      if (index === variables.length) return test(scope);
      const { name, types } = variables[index];
      for (const object of this.#candidates(this.objectsOf(types), this.#sources(name, guard, wanted, binding))) {
        binding.set(name, object);
        if (bindFrom(index + 1)) return true;
      }
      binding.delete(name);
      return false;
    };
    return bindFrom(0);
  }

  #candidates(objects: ReadonlySet<string>, sources: Source[] | undefined): ReadonlySet<string> {
    if (!sources || sizeOf(sources) >= objects.size) return objects;
    const found = new Set<string>();
    for (const { facts, position } of sources) {
      for (const args of facts.values()) if (objects.has(args[position])) found.add(args[position]);
    }
    return found;
  }

  /** Where every value of the variable that gives the condition the `wanted` truth value is found, if that is known. */
  #sources(variable: string, condition: Condition, wanted: boolean, binding: Binding): Source[] | undefined {
    if (condition.kind === 'not') return this.#sources(variable, condition.operand, !wanted, binding);
    if (condition.kind === 'fact') {
      const position = condition.args.indexOf(variable);
      if (!wanted || position < 0 || this.derived.rules.has(condition.name)) return undefined;
      const pattern = condition.args.map((term) => (term.startsWith('?') ? binding.get(term) : term));
      return [{ facts: this.#facts.near(condition.name, pattern), position }];
    }
    if (condition.kind === (wanted ? 'exists' : 'forall') && 'body' in condition) {
      const hides = condition.variables.some(({ name }) => name === variable || binding.has(name));
      return hides ? undefined : this.#sources(variable, condition.body, wanted, binding);
    }
    if (condition.kind !== 'and' && condition.kind !== 'or') return undefined;
    const needsAll = (condition.kind === 'and') === wanted;
    let result: Source[] | undefined = needsAll ? undefined : [];
    for (const operand of condition.operands) {
      const sources = this.#sources(variable, operand, wanted, binding);
      if (!needsAll && !sources) return undefined;
      if (!sources) continue;
      if (!needsAll) result?.push(...sources);
      else if (!result || sizeOf(sources) < sizeOf(result)) result = sources;
    }
    return result;
  }

  #compare({ comparator, left, right }: Comparison, scope: Scope, wanted: boolean): boolean {
    const excess = this.value(left, scope) - this.value(right, scope);
    switch (wanted ? comparator : OPPOSITE[comparator]) {
      case '<':
        return excess < -ROUNDING;
      case '<=':
        return excess <= this.slack;
      case '=':
        return Math.abs(excess) < this.slack;
      case '>=':
        return excess >= -this.slack;
      case '>':
        return excess > ROUNDING;
      default:
        return Math.abs(excess) >= ACCURACY;
    }
  }
}

const OPPOSITE: Record<Comparator, Comparator | '!='> = { '<': '>=', '<=': '>', '=': '!=', '>=': '<', '>': '<=' };

function sizeOf(sources: readonly Source[]): number {
  return sources.reduce((size, { facts }) => size + facts.size, 0);
}
