import { packageFile } from '../platform/package-file.js';
import { runInWorker } from '../platform/worker.js';
import { InputError } from '../text/diagnostic.js';
import type { RunFilter } from './history.js';
import type { HistoryQueries, HistoryQuestion, JsonPiece } from './history-job.js';
import type { Run, RunOutcome } from './records.js';
import type { WriteSession } from './write-session.js';

/** The history for a process that ticks missions. Another thread does the reading. */
export class HistoryReader {
  /** Questions take turns, so that many clients share one thread and none waits behind a whole long answer. */
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: WriteSession) {}

  list(filter: RunFilter): Promise<Run[]> {
    return this.ask('list', filter);
  }

  /** The run with exactly this id. */
  async outcome(id: string): Promise<RunOutcome | undefined> {
    try {
      const run = await this.ask('outcome', id);
      return run.id === id ? run : undefined;
    } catch (error) {
      if (error instanceof InputError && error.diagnostics[0].code === 'unknown-run') return undefined;
      throw error;
    }
  }

  /** As JSON. */
  samples(id: string): Promise<string> {
    return this.ask('samples', id);
  }

  /** What `History.get` gives, as JSON. Each piece is read when the one before has been taken. */
  async json(id: string): Promise<AsyncIterable<string>> {
    return this.piecesFrom(await this.ask('head', id));
  }

  private async *piecesFrom(head: JsonPiece): AsyncGenerator<string> {
    for (let piece: JsonPiece | undefined = head; piece; piece = piece.next && (await this.ask('page', piece.next))) {
      yield piece.json;
    }
  }

  private ask<Query extends keyof HistoryQueries>(
    query: Query,
    argument: Parameters<HistoryQueries[Query]>[1],
  ): Promise<ReturnType<HistoryQueries[Query]>> {
    const { path, recorders } = this.session;
    const answer = this.last.then(() => {
      const question: HistoryQuestion = { file: path, query, argument, live: [...recorders.keys()] };
      return runInWorker<HistoryQuestion, ReturnType<HistoryQueries[Query]>>(
        packageFile('dist/store/history-job.js'),
        question,
      );
    });
    this.last = answer.catch(() => {});
    return answer;
  }
}
