import type { Domain, Problem, TypedName } from './model.js';

/** Which types are kinds of which. */
export class TypeHierarchy {
  private readonly parents: Map<string, readonly string[]>;
  private readonly lineages = new Map<string, Set<string>>();

  constructor(types: readonly TypedName[]) {
    this.parents = new Map([['object', []], ...types.map(({ name, types }) => [name, types] as const)]);
  }

  has(type: string): boolean {
    return this.parents.has(type);
  }

  names(): Iterable<string> {
    return this.parents.keys();
  }

  /** The type and all that it is a kind of. */
  lineage(type: string): ReadonlySet<string> {
    let lineage = this.lineages.get(type);
    if (!lineage) {
      lineage = new Set([type, 'object']);
      for (const known of lineage) for (const parent of this.parents.get(known) ?? []) lineage.add(parent);
      this.lineages.set(type, lineage);
    }
    return lineage;
  }

  /** Whether one of the given types is a kind of one that is wanted. */
  fits(given: readonly string[], wanted: readonly string[]): boolean {
    return given[0] === wanted[0] || given.some((type) => wanted.some((other) => this.lineage(type).has(other)));
  }
}

/** The objects and constants of every type, subtypes included, in the order of their declaration. */
export function objectsByType(domain: Domain, problem: Pick<Problem, 'objects'>): Map<string, string[]> {
  const hierarchy = new TypeHierarchy(domain.types);
  const members = new Map([...hierarchy.names()].map((type) => [type, new Set<string>()]));
  for (const { name, types } of [...domain.constants, ...problem.objects]) {
    for (const type of types) for (const ancestor of hierarchy.lineage(type)) members.get(ancestor)?.add(name);
  }
  return new Map([...members].map(([type, names]) => [type, [...names]]));
}

/** The objects that a variable ranges over. */
export function rangeOf({ types }: TypedName, byType: ReadonlyMap<string, readonly string[]>): readonly string[] {
  if (types.length === 1) return byType.get(types[0]) ?? [];
  return [...new Set(types.flatMap((type) => byType.get(type) ?? []))];
}
