/**
 * JSON for any value, for output that people and other programs read. What JSON lacks is written as text: NaN, the
 * infinities, BigInts, and "[circular]" for a value within itself. Maps become objects, sets and typed arrays lists.
 */
export function toJson(value: unknown): string {
  const ancestors: unknown[] = [];
  const sources: unknown[] = [];
  return JSON.stringify(value ?? null, function replace(this: unknown, _, inner: unknown) {
    if (typeof inner === 'bigint' || (typeof inner === 'number' && !Number.isFinite(inner))) return String(inner);
    if (typeof inner !== 'object' || inner === null) return inner;
    ancestors.length = sources.length = ancestors.indexOf(this) + 1;
    if (sources.includes(inner)) return '[circular]';
    sources.push(inner);
    ancestors.push(withoutCollections(inner));
    return ancestors[ancestors.length - 1];
  });
}

export function withoutCollections(value: object): object {
  if (value instanceof Error) return { name: value.name, message: value.message };
  if (value instanceof Map) return Object.fromEntries(value);
  const isList = value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value);
  return isList ? [...(value as Iterable<unknown>)] : value;
}
