import { createHash } from 'node:crypto';
import { finished, jsonOf, type Soon, soon } from '../tree/later.js';
import type { Work } from '../tree/slices.js';
import type { Database } from './database.js';
import { type Statement, statement } from './writing/write.js';

/** JSON that many runs share, such as a definition. It is stored once, under its hash. */
export interface Document {
  readonly hash: Soon<string>;
  readonly json: Soon<string>;
}

/** The value must never change, since a long one is written later. */
export function documentOf(value: Soon<unknown>): Document {
  const digest = createHash('sha256');
  function* written(): Work<string> {
    return yield* jsonOf(yield* finished(value), (text) => digest.update(text));
  }
  function* hashed(): Work<string> {
    yield* finished(json);
    return digest.digest('base64url').slice(0, 22);
  }
  const json = soon(written());
  return { json, hash: soon(hashed()) };
}

export function keepDocument({ hash, json }: Document): Statement {
  return statement('INSERT OR IGNORE INTO documents VALUES (?, ?)', hash, json);
}

export function readDocument<T>(database: Database, hash: string | null | undefined): T | undefined {
  const json = database.value<string>('SELECT json FROM documents WHERE hash = ?', hash);
  return json === undefined ? undefined : database.parse(json);
}

/** Takes the document's hash. */
export const DROP_UNUSED_DOCUMENT = `DELETE FROM documents WHERE hash = ?1
  AND NOT EXISTS (SELECT 1 FROM runs WHERE definition = ?1) AND NOT EXISTS (SELECT 1 FROM runs WHERE nodes = ?1)`;

/** Takes a run's number and the hash of its new definition. Drops the old one, unless another run has it too. */
export const DROP_DOCUMENT_OF_RUN = `DELETE FROM documents
  WHERE hash = (SELECT definition FROM runs WHERE seq = ?1) AND hash != ?2
  AND NOT EXISTS (SELECT 1 FROM runs WHERE definition = documents.hash AND seq != ?1)`;
