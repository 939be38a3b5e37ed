// The blocks of each executor, as one row for its real robots and one for its simulated ones.
import type { Block } from '../tree/runtime/blocks.js';
import type { Database } from './database.js';
import { type Statement, statement } from './writing/write.js';

export interface BlockRow {
  readonly executor: string;
  readonly real: boolean;
  readonly blocks: readonly Block[];
}

export function readBlocks(database: Database): BlockRow[] {
  return database
    .all<{ executor: string; real: number; blocks: string }>('SELECT * FROM blocks')
    .map(({ executor, real, blocks }) => ({ executor, real: Boolean(real), blocks: database.parse(blocks) }));
}

export function keepBlocks({ executor, real, blocks }: BlockRow): Statement {
  return statement('REPLACE INTO blocks VALUES (?, ?, ?)', executor, Number(real), JSON.stringify(blocks));
}
