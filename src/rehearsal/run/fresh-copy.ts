/** Whether it is a list or an object of no class. */
export function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/**
 * Lists and plain objects are copied, so that what a node does to them is not seen by the next rehearsal. One that is
 * there twice, or inside itself, is so in the copy too.
 */
export function freshCopy<T>(value: T, copies?: Map<object, object>): T {
  if (!isPlain(value)) return value;
  const known = copies?.get(value);
  if (known) return known as T;
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  const made = (copies ?? new Map()).set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = freshCopy(copy[key], made);
  return copy as T;
}
