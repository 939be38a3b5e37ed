// Copying a message holds up the thread that sends it. So a long write goes to the disk's thread in several.
import type { SqlValue } from '../database.js';
import type { Batch, Statement } from './write.js';

/** What the disk's thread is asked: to commit a batch or, with none, to close the file. */
export interface DiskRequest {
  readonly file: string;
  readonly batch?: Batch;
}

/** The next statements of one write in the request that follows. */
interface Advance {
  readonly write: number;
  readonly statements: readonly Statement<SqlValue>[];
}

export type DiskMessage = DiskRequest | Advance;

const STATEMENTS_AT_ONCE = 200;

export function messagesOf({ file, batch }: DiskRequest): DiskMessage[] {
  if (!batch) return [{ file }];
  const advances: Advance[] = [];
  const writes = batch.writes.map(({ statements, ...rest }, write) => {
    let from = 0;
    for (; statements.length - from > STATEMENTS_AT_ONCE; from += STATEMENTS_AT_ONCE)
      advances.push({ write, statements: statements.slice(from, from + STATEMENTS_AT_ONCE) });
    return { ...rest, statements: statements.slice(from) };
  });
  return [...advances, { file, batch: { ...batch, writes } }];
}

/** A listener for the messages, which hands on each request when it is whole. */
export function joiningMessages(serve: (request: DiskRequest) => void): (message: DiskMessage) => void {
  const advances = new Map<number, Statement<SqlValue>[]>();
  return (message) => {
    if ('write' in message) {
      const statements = advances.get(message.write) ?? [];
      statements.push(...message.statements);
      advances.set(message.write, statements);
      return;
    }
    const { file, batch } = message;
    if (!batch) return serve(message);
    const writes = batch.writes.map((write, index) => ({
      ...write,
      statements: [...(advances.get(index) ?? []), ...write.statements],
    }));
    advances.clear();
    serve({ file, batch: { ...batch, writes } });
  };
}
