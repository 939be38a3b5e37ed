/** Lists and plain objects are copied, so that what a node does to them is not seen by the next rehearsal. */
export function freshCopy<T>(value: T): T {
  if (Array.isArray(value)) return value.map(freshCopy) as T;
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, freshCopy(inner)])) as T;
}
