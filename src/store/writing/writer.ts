import { messageOf } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import { nextTurn } from '../../tree/next-turn.js';
import { atOnce, type Work } from '../../tree/slices.js';
import type { Disk } from './disk.js';
import { type Batch, batchOf, type Verdicts, type Write, type WriteFailure } from './write.js';

/** A write that is put together only when its turn comes, so that it holds all that has happened until then. */
export interface LateWrite {
  take(): Write;
  /** What `take` gave last was not stored. */
  putBack(): void;
}

/** A write could not be made. */
export class WriteError extends Error {
  override readonly name = 'WriteError';
  readonly isConflict: boolean;

  constructor({ message, isConflict = false }: WriteFailure) {
    super(message);
    this.isConflict = isConflict;
  }
}

interface Posted {
  readonly source: Write | LateWrite;
  settle?(error: WriteError | undefined): void;
}

/** Writes that have been taken, on their way to the disk. */
interface Transaction {
  readonly batch: Work<Batch>;
  done(verdicts: Verdicts): void;
  fail(error: unknown): void;
}

const RETRY_MS = 5000;

/**
 * The one way into a store's file. Writes are made in the order of their posting. Those that are posted with no `await`
 * between them share a transaction, so a power cut leaves all of them or none.
 */
export class Writer {
  private posted: Posted[] = [];
  /** The owed writes that have failed. They go first in the next batch. */
  private debts: Posted[] = [];
  private isWriting = false;
  /** The transaction whose long texts are being written, and the turn on which that goes on. */
  private preparing: { readonly transaction: Transaction; readonly turn: Timer } | undefined;
  private isDue = false;
  private isClosed = false;
  private diskFailure: WriteError | undefined;
  private retry: NodeJS.Timeout | undefined;

  constructor(private readonly disk: Disk) {}

  /** Resolves when it is on the disk. */
  post(source: Write | LateWrite): Promise<void> {
    return new Promise((resolve, reject) => {
      this.add({ source, settle: (error) => (error ? reject(error) : resolve()) });
    });
  }

  /** Blocks until it is on the disk, or throws. */
  writeNow(write: Write): void {
    let failure: WriteError | undefined;
    this.add({
      source: write,
      settle(error) {
        failure = error;
      },
    });
    this.drain();
    if (failure) throw failure;
  }

  /** Resolves when all that was posted has been tried. Rejects if something that is owed is still not stored. */
  async settled(): Promise<void> {
    if (this.isWriting || this.posted.length + this.debts.length > 0) await this.post({ statements: [], owed: true });
  }

  /** Blocks until all that was posted has been tried. Gives the disk's error, if it had one meanwhile. */
  drain(): WriteError | undefined {
    this.diskFailure = undefined;
    if (this.preparing) {
      const { transaction, turn } = this.preparing;
      this.preparing = undefined;
      turn.cancel();
      this.commitNow(transaction);
    }
    if (this.isWriting) this.disk.wait();
    if (this.posted.length > 0) this.commitNow(this.take());
    return this.diskFailure;
  }

  close(): void {
    this.drain();
    if (this.debts.length > 0) this.commitNow(this.take());
    this.isClosed = true;
    clearTimeout(this.retry);
    this.disk.close();
  }

  private add(posted: Posted): void {
    if (this.isClosed) throw new Error('The store is closed.');
    this.posted.push(posted);
    this.beginSoon();
  }

  private beginSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      if (!this.isWriting && this.posted.length > 0) this.prepare(this.take());
    });
  }

  private prepare(transaction: Transaction): void {
    this.preparing = undefined;
    try {
      const slice = transaction.batch.next();
      if (slice.done) this.disk.begin(slice.value, transaction.done);
      else this.preparing = { transaction, turn: nextTurn(() => this.prepare(transaction)) };
    } catch (error) {
      transaction.fail(error);
    }
  }

  private commitNow({ batch, done, fail }: Transaction): void {
    let ready: Batch;
    try {
      ready = atOnce(batch);
    } catch (error) {
      fail(error);
      return;
    }
    done(this.disk.commit(ready));
  }

  private take(): Transaction {
    const taken = [...this.debts, ...this.posted];
    [this.debts, this.posted] = [[], []];
    const writes = taken.map(({ source }) => ('take' in source ? source.take() : source));
    this.isWriting = true;
    const done = (verdicts: Verdicts): void => {
      this.isWriting = false;
      for (const [index, posted] of taken.entries()) this.settle(posted, writes[index], verdicts[index]);
      if (this.debts.length > 0) this.retryLater();
      this.beginSoon();
    };
    return { batch: batchOf(writes), done, fail: (error) => done(writes.map(() => ({ message: messageOf(error) }))) };
  }

  private settle({ source, settle }: Posted, { owed, statements }: Write, failure: WriteFailure | undefined): void {
    const error = failure && new WriteError(failure);
    if (error && 'putBack' in source) source.putBack();
    if (error && !error.isConflict) {
      this.diskFailure = error;
      if (owed && statements.length > 0) this.debts.push({ source });
    }
    settle?.(error);
  }

  private retryLater(): void {
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.settled().catch(() => {}), RETRY_MS).unref();
  }
}
