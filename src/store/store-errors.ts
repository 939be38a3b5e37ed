import { InputError, messageOf } from '../text/diagnostic.js';

export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code ?? '');
}

export function damaged(file: string, cause: string): InputError {
  const advice = 'Put a backup in its place, or move it away to start afresh.';
  const message = `It is damaged, or is no store (${cause.replace(/\s+/g, ' ')}). ${advice}`;
  return InputError.at({ file }, 'damaged-store', message);
}

/** Damage that SQLite has found becomes advice for the file's owner. Other errors stay as they are. */
export function namingDamage(error: unknown, file: string): unknown {
  return /^SQLITE_(?:CORRUPT|NOTADB)/.test(errorCode(error)) ? damaged(file, messageOf(error)) : error;
}

export function cannotOpen(error: unknown, file: string): InputError {
  if (error instanceof InputError) return error;
  const advice = 'Check that its folder exists, can be written and has room.';
  return InputError.at({ file }, 'unusable-store', `It cannot be opened (${messageOf(error)}). ${advice}`);
}
