// What a host's files gave last, so that a person's change can hold until the file changes; and what plugins keep.
import type { Database } from './database.js';
import { type Statement, statement } from './writing/write.js';

type Kind = 'mission' | 'schedule' | 'lasting';

export function readDeclarations<Declaration>(database: Database, kind: Kind): Map<string, Declaration> {
  const rows = database.all<{ name: string; json: string }>('SELECT name, json FROM declarations WHERE kind = ?', kind);
  return new Map(rows.map(({ name, json }) => [name, database.parse(json)]));
}

/** Undefined forgets it. */
export function keepDeclaration(kind: Kind, name: string, declaration: unknown): Statement {
  return declaration !== undefined
    ? statement('REPLACE INTO declarations VALUES (?, ?, ?)', kind, name, JSON.stringify(declaration))
    : statement('DELETE FROM declarations WHERE kind = ? AND name = ?', kind, name);
}
