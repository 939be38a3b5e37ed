import type { Blackboard } from '../tree/blackboard.js';

/** A blackboard as a plain object, which is what the tasks of the `behaviortree` package are given. */
export function asObject(blackboard: Blackboard): Record<string, unknown> {
  const read = (key: string | symbol): unknown => (typeof key === 'string' ? blackboard.get(key) : undefined);
  const write = (key: string | symbol, value: unknown): boolean => {
    if (typeof key === 'string') blackboard.set(key, value);
    return typeof key === 'string';
  };
  return new Proxy<Record<string, unknown>>(
    {},
    {
      get(plain, key) {
        const value = read(key);
        return value === undefined ? Reflect.get(plain, key) : value;
      },
      set: (_, key, value) => write(key, value),
      deleteProperty: (_, key) => write(key, undefined),
      has: (_, key) => read(key) !== undefined,
      ownKeys: () => Object.keys(blackboard.toObject()),
      getOwnPropertyDescriptor(_, key) {
        const value = read(key);
        return value === undefined ? undefined : { value, writable: true, enumerable: true, configurable: true };
      },
    },
  );
}
