import type { Atom, Domain, Problem, Term, TypedName } from '../pddl/model.js';
import { objectsByType, rangeOf } from '../pddl/object-types.js';
import { changesOf } from '../pddl/walk.js';
import type { Budget } from '../search/budget.js';
import { Relation } from './relation.js';

/** The objects that a variable ranges over, as a relation to run through and as a table to test against. */
export interface Range {
  readonly members: Relation;
  readonly includes: Uint8Array;
}

/** A task's objects by number, and a relation for each predicate that starts with the initial facts. */
export class Universe {
  readonly objects: readonly string[];
  readonly relations = new Map<string, Relation>();
  private readonly numbers: ReadonlyMap<string, number>;
  private readonly byType: ReadonlyMap<string, readonly string[]>;
  private readonly ranges = new Map<string, Range>();

  constructor(
    domain: Domain,
    problem: Problem,
    readonly budget: Budget,
  ) {
    this.byType = objectsByType(domain, problem);
    this.objects = this.byType.get('object') ?? [];
    this.numbers = new Map(this.objects.map((name, i) => [name, i]));
    const changes = domain.actions.flatMap(changesOf).filter((change) => !('value' in change));
    const changing = new Set([...changes, ...domain.derived, ...problem.timedFacts].map(({ name }) => name));
    for (const { name, parameters } of domain.predicates) {
      this.relations.set(name, new Relation(parameters.length, !changing.has(name), budget));
    }
    for (const fact of problem.facts) this.insert(this.relation(fact.name), fact);
    for (const relation of this.relations.values()) if (relation.isStatic) relation.visible = relation.tuples.size;
  }

  numberOf(object: string): number {
    return this.numbers.get(object) ?? undeclared(object);
  }

  relation(predicate: string): Relation {
    return this.relations.get(predicate) ?? undeclared(predicate);
  }

  insert(relation: Relation, { args }: Pick<Atom, 'args'>): number {
    return relation.addObjects(args.map((arg) => this.numberOf(arg)));
  }

  argsOf({ tuples, arity }: Relation, tuple: number): string[] {
    return Array.from({ length: arity }, (_, i) => this.objects[tuples.cells.items[tuple * arity + i]]);
  }

  range(variable: TypedName): Range {
    let range = this.ranges.get(`${variable.types}`);
    if (!range) {
      range = { members: new Relation(1, true, this.budget), includes: new Uint8Array(this.objects.length) };
      for (const object of rangeOf(variable, this.byType)) {
        range.includes[this.numberOf(object)] = 1;
        range.members.visible = this.insert(range.members, { args: [object] }) + 1;
      }
      this.ranges.set(`${variable.types}`, range);
    }
    return range;
  }
}

function undeclared(name: string): never {
  throw new Error(`The task uses "${name}" and does not declare it.`);
}

/** Gives each variable and constant of one schema a slot in `values`, where joins and formulas find its object. */
export class Frame {
  constructor(
    readonly universe: Universe,
    readonly values: number[] = [],
    /** A constant's slot has no range. */
    readonly ranges: (Range | undefined)[] = [],
    private readonly slots = new Map<Term, number>(),
  ) {}

  /** The same slots, and new ones for these variables. */
  with(variables: readonly TypedName[]): Frame {
    const slots = new Map(this.slots);
    for (const variable of variables) slots.set(variable.name, this.newSlot(0, this.universe.range(variable)));
    return new Frame(this.universe, this.values, this.ranges, slots);
  }

  slot(term: Term): number {
    return this.slots.get(term) ?? this.newSlot(this.universe.numberOf(term), undefined);
  }

  slotsOf(terms: readonly (Term | TypedName)[]): number[] {
    return terms.map((term) => this.slot(typeof term === 'string' ? term : term.name));
  }

  private newSlot(value: number, range: Range | undefined): number {
    this.ranges.push(range);
    return this.values.push(value) - 1;
  }
}
