// Blackboard values as JSON, and back.

const MAX_DEPTH = 100;
const MAX_DECODED_DEPTH = 1000;

/** Stands for a value that only the child can hold. A snapshot cannot store it, so it is lost at a restart. */
export class ValueInChild {
  readonly #owner: object;

  constructor(
    readonly type: string,
    readonly handle: number,
    owner: object,
  ) {
    this.#owner = owner;
  }

  belongsTo(owner: object): boolean {
    return this.#owner === owner;
  }
}

function toJson(value: unknown, owner: object, depth: number): unknown {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined || value === null) return null;
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  if (typeof value === 'bigint') return { $integer: String(value) };
  if (value instanceof ValueInChild) {
    if (value.belongsTo(owner)) return { $handle: value.handle };
    throw new TypeError(`Its ${value.type} lives in another process, or belongs to another mission.`);
  }
  if (depth === MAX_DEPTH) throw new TypeError(`It is nested more than ${MAX_DEPTH} deep.`);
  const inner = (item: unknown): unknown => toJson(item, owner, depth + 1);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<unknown>, inner);
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value)))
    throw new TypeError(`A ${value.constructor.name} has no form in JSON.`);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([key, field]) => [key, inner(field)]));
}

/** A value that cannot be sent is a mistake only for a node that reads it, so the child is sent the reason. */
export function encode(value: unknown, owner: object): unknown {
  try {
    return toJson(value, owner, 0);
  } catch (error) {
    return { $unshared: (error as Error).message };
  }
}

/** Throws, with words for what the child did, if it is no value of the protocol. */
export function decode(json: unknown, owner: object, depth = 0): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (depth > MAX_DECODED_DEPTH) throw new Error(`sent a value that is nested more than ${MAX_DECODED_DEPTH} deep`);
  if (Array.isArray(json)) return json.map((item) => decode(item, owner, depth + 1));
  const fields = json as Record<string, unknown>;
  if ('$number' in fields) return Number(fields.$number);
  if ('$integer' in fields) return integerOf(fields.$integer);
  if ('$handle' in fields) return new ValueInChild(String(fields.type), Number(fields.$handle), owner);
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, decode(field, owner, depth + 1)]));
}

function integerOf(digits: unknown): bigint {
  if (typeof digits === 'string' && /^-?\d{1,5000}$/.test(digits)) return BigInt(digits);
  throw new Error('sent an $integer that is no text of up to 5,000 digits');
}

/** The handles of this owner that are among the values, or within their lists and plain objects. */
export function handlesIn(values: readonly unknown[], owner: object): number[] {
  const handles: number[] = [];
  const seen = new Set(values);
  for (const value of seen) {
    if (value instanceof ValueInChild) {
      if (value.belongsTo(owner)) handles.push(value.handle);
    } else if (Array.isArray(value) || value?.constructor === Object) {
      for (const inner of Object.values(value)) if (typeof inner === 'object') seen.add(inner);
    }
  }
  return handles;
}
