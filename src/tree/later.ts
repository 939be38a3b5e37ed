// Long texts that are written a slice at a time, while their writer gets on with its tick.
import { isOnePiece, jsonPieces } from '../text/json-pieces.js';
import { atOnce, type Work } from './slices.js';

const CHARACTERS_A_SLICE = 20_000;

/** A value that is still being worked out. Whoever needs it goes on with the work, and all get the same result. */
export class Later<T> {
  #outcome: { readonly value: T } | { readonly error: unknown } | undefined;

  constructor(private work: Work<T> | undefined) {}

  *finish(): Work<T> {
    for (this.step(); !this.#outcome; this.step()) yield;
    if ('error' in this.#outcome) throw this.#outcome.error;
    return this.#outcome.value;
  }

  /** The value, or this while there is none. */
  get current(): Soon<T> {
    return this.#outcome && 'value' in this.#outcome ? this.#outcome.value : this;
  }

  private step(): void {
    try {
      const slice = this.work?.next();
      if (slice?.done) this.#outcome = { value: slice.value };
    } catch (error) {
      this.#outcome = { error };
    }
    if (this.#outcome) this.work = undefined;
  }
}

export type Soon<T> = T | Later<T>;

/** Does the first slice of the work. Most need no more, and give their value at once. */
export function soon<T>(work: Work<T>): Soon<T> {
  const slice = work.next();
  return slice.done ? slice.value : new Later(work);
}

export function* finished<T>(value: Soon<T>): Work<T> {
  return value instanceof Later ? yield* value.finish() : value;
}

export function now<T>(value: Soon<T>): T {
  return value instanceof Later ? atOnce(value.finish()) : value;
}

/** The JSON of a value, which must not change meanwhile. `onText` hears each part of it as it is written. */
export function* jsonOf(value: unknown, onText?: (text: string) => void): Work<string> {
  const pieces: string[] = [];
  let written = 0;
  for (const piece of jsonPieces(value)) {
    if (written > CHARACTERS_A_SLICE) {
      written = 0;
      yield;
    }
    onText?.(piece);
    written += piece.length;
    pieces.push(piece);
  }
  return pieces.join('');
}

/** The JSON of plain data that never changes. */
export function jsonSoon(value: unknown): Soon<string> {
  return isOnePiece(value) ? JSON.stringify(value) : new Later(jsonOf(value));
}
