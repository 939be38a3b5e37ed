type Args = readonly string[];

const NONE: ReadonlyMap<string, Args> = new Map();

/** An atom with objects for arguments, as PDDL writes it. The validator also uses this text as the atom's key. */
export function atomText(name: string, args: Args): string {
  let text = `(${name}`;
  for (const arg of args) text += ` ${arg}`;
  return `${text})`;
}

/** The facts that hold, with a look-up by argument so that a quantifier need not try every object. */
export class FactIndex {
  readonly #byPredicate = new Map<string, Map<string, Args>>();
  /** Built for a predicate when it is first searched: position, then object, then the facts. */
  readonly #byArgument = new Map<string, Map<string, Map<string, Args>>[]>();

  has(name: string, args: Args): boolean {
    return this.#byPredicate.get(name)?.has(atomText(name, args)) ?? false;
  }

  add(name: string, args: Args): void {
    const text = atomText(name, args);
    bucket(this.#byPredicate, name).set(text, args);
    this.#byArgument.get(name)?.forEach((byObject, position) => {
      bucket(byObject, args[position]).set(text, args);
    });
  }

  delete(name: string, args: Args): void {
    const text = atomText(name, args);
    this.#byPredicate.get(name)?.delete(text);
    this.#byArgument.get(name)?.forEach((byObject, position) => {
      byObject.get(args[position])?.delete(text);
    });
  }

  /** A small set of facts that has all those which match the pattern, where `undefined` matches any object. */
  near(name: string, pattern: readonly (string | undefined)[]): ReadonlyMap<string, Args> {
    let smallest: ReadonlyMap<string, Args> = this.#byPredicate.get(name) ?? NONE;
    const byArgument = this.#byArgument.get(name) ?? this.#index(name, pattern.length, smallest);
    pattern.forEach((object, position) => {
      if (object === undefined) return;
      const facts = byArgument[position].get(object) ?? NONE;
      if (facts.size < smallest.size) smallest = facts;
    });
    return smallest;
  }

  #index(name: string, arity: number, facts: ReadonlyMap<string, Args>): Map<string, Map<string, Args>>[] {
    const byArgument = Array.from({ length: arity }, (_, position) => {
      const byObject = new Map<string, Map<string, Args>>();
      for (const [text, args] of facts) bucket(byObject, args[position]).set(text, args);
      return byObject;
    });
    this.#byArgument.set(name, byArgument);
    return byArgument;
  }
}

function bucket(buckets: Map<string, Map<string, Args>>, key: string): Map<string, Args> {
  let found = buckets.get(key);
  if (!found) {
    found = new Map();
    buckets.set(key, found);
  }
  return found;
}
