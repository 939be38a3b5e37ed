/** A blackboard key that holds a `T`, for a port. In a script's text it stands as its name. */
export class Key<T> {
  /** Only for the compiler. */
  declare protected readonly holds: T;

  constructor(readonly name: string) {}

  /** A field of the value, an element of a list, or its `length`. */
  get<Name extends keyof T & (string | number)>(part: Name): Key<T[Name]> {
    const isPlain = typeof part === 'string' && /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(part);
    return new Key(this.name + (isPlain ? `.${part}` : typeof part === 'number' ? `[${part}]` : `['${part}']`));
  }

  toString(): string {
    return this.name;
  }
}

/** Names a blackboard key and the type of what it holds: `const job = key<Job>('job')`. */
export function key<T>(name: string): Key<T> {
  return new Key(name);
}

/** A key, with its type or as a file writes it: `'{speed}'`. */
export type KeyOf<T> = Key<T> | `{${string}}`;
