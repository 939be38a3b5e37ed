import { toJson, withoutCollections } from './to-json.js';

/** So many fields are written in about a millisecond. */
const FIELDS_A_PIECE = 2000;
const CHARACTERS_A_FIELD = 64;

/** What is left of the room when a value's fields are counted. It stops counting below zero. */
function roomAfter(value: unknown, room: number): number {
  if (typeof value === 'string') return room - 1 - value.length / CHARACTERS_A_FIELD;
  if (typeof value !== 'object' || value === null) return room - 1;
  if (ArrayBuffer.isView(value)) return room - value.byteLength;
  let left = room - 1;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && left >= 0; index++) left = roomAfter(value[index], left);
  } else {
    for (const field of value instanceof Map || value instanceof Set ? value.values() : Object.values(value)) {
      if (left < 0) break;
      left = roomAfter(field, left);
    }
  }
  return left;
}

/** Whether its JSON is written in about a millisecond. Finding that out takes less, however large it is. */
export function isOnePiece(value: unknown, room = FIELDS_A_PIECE): boolean {
  return typeof value !== 'object' || value === null || 'toJSON' in value || roomAfter(value, room) >= 0;
}

/** The text of `toJson`, in pieces of about `room` fields. The value must not change until the last has been taken. */
export function* jsonPieces(value: unknown, room = FIELDS_A_PIECE, ancestors: unknown[] = []): Generator<string, void> {
  if (isOnePiece(value, room)) return yield toJson(value) ?? 'null';
  if (ancestors.includes(value)) return yield '"[circular]"';
  const isNumbers = ArrayBuffer.isView(value) && Symbol.iterator in value;
  const whole = isNumbers ? value : withoutCollections(value as object);
  const inner = (part: unknown) => jsonPieces(part, room, [...ancestors, value]);
  const isList = Array.isArray(whole) || isNumbers;
  yield* isList ? listPieces(whole as unknown[], room, inner) : recordPieces(whole as object, inner);
}

type Inner = (part: unknown) => Generator<string, void>;

function* listPieces(items: readonly unknown[], room: number, inner: Inner): Generator<string, void> {
  for (let from = 0, to = 0; from < items.length; from = to) {
    for (let left = room; to < items.length; to++) {
      left = roomAfter(items[to], left);
      if (left < 0) break;
    }
    const before = from === 0 ? '[' : ',';
    if (to > from) yield before + toJson(items.slice(from, to)).slice(1, -1);
    else {
      yield before;
      yield* inner(items[to++]);
    }
  }
  yield items.length > 0 ? ']' : '[]';
}

function* recordPieces(record: object, inner: Inner): Generator<string, void> {
  let before = '{';
  for (const [key, field] of Object.entries(record)) {
    if (field === undefined || typeof field === 'function' || typeof field === 'symbol') continue;
    yield `${before}${JSON.stringify(key)}:`;
    yield* inner(field);
    before = ',';
  }
  yield before === '{' ? '{}' : '}';
}
