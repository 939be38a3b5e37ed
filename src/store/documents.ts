import { createHash } from 'node:crypto';
import type { Database } from './database.js';

/** JSON that many runs share, such as a definition. It is stored once, under its hash. */
export interface Document {
  readonly hash: string;
  readonly json: string;
}

export function documentOf(value: unknown): Document {
  const json = JSON.stringify(value);
  return { hash: createHash('sha256').update(json).digest('base64url').slice(0, 22), json };
}

export function keepDocument(database: Database, { hash, json }: Document): string {
  if (!database.first('SELECT 1 FROM documents WHERE hash = ?', hash)) {
    database.run('INSERT INTO documents VALUES (?, ?)', hash, json);
  }
  return hash;
}

export function readDocument<T>(database: Database, hash: string | null | undefined): T | undefined {
  const json = database.value<string>('SELECT json FROM documents WHERE hash = ?', hash);
  return json === undefined ? undefined : database.parse(json);
}

export function dropIfUnused(database: Database, hash: string | null | undefined): void {
  const unused =
    'NOT EXISTS (SELECT 1 FROM runs WHERE definition = ?1) AND NOT EXISTS (SELECT 1 FROM runs WHERE nodes = ?1)';
  database.run(`DELETE FROM documents WHERE hash = ?1 AND ${unused}`, hash);
}
