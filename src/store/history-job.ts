// Answers questions about a store's history on a thread of its own. history-reader.ts asks them.
import { serveJob } from '../platform/worker.js';
import { toJson } from '../text/to-json.js';
import { Database } from './database.js';
import type { ExecutionCursor } from './executions.js';
import { History, type RunFilter } from './history.js';

/** A piece of a long answer in JSON. */
export interface JsonPiece {
  readonly json: string;
  readonly next?: ExecutionCursor;
}

const QUERIES = {
  list: (history: History, filter: RunFilter) => history.list(filter),
  outcome: (history: History, id: string) => history.outcome(id),
  samples: (history: History, id: string) => JSON.stringify({ samples: history.samples(id) }),
  head(history: History, id: string): JsonPiece {
    const { cursor, ...run } = history.open(id);
    return { json: `${toJson(run)?.slice(0, -1)},"executions":[`, next: cursor };
  },
  page(history: History, cursor: ExecutionCursor): JsonPiece {
    const { executions, next } = history.page(cursor);
    const comma = cursor.after > 0 && executions.length > 0 ? ',' : '';
    return { json: `${comma}${JSON.stringify(executions).slice(1, -1)}${next ? '' : ']}'}`, next };
  },
};

export type HistoryQueries = typeof QUERIES;

export interface HistoryQuestion {
  readonly file: string;
  readonly query: keyof HistoryQueries;
  readonly argument: unknown;
  /** The ids of the missions that the asking process is running. */
  readonly live: readonly string[];
}

serveJob(({ file, query, argument, live }: HistoryQuestion) => {
  const database = new Database(file, 'ro');
  try {
    const history = new History(
      () => database,
      (id) => live.includes(id),
    );
    return QUERIES[query](history, argument as never);
  } finally {
    database.close();
  }
});
