import type { Disk } from './disk.js';
import type { Batch, Verdicts, Write, WriteFailure } from './write.js';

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
    if (this.isWriting) this.disk.wait();
    if (this.posted.length > 0) this.commitNow();
    return this.diskFailure;
  }

  close(): void {
    this.drain();
    if (this.debts.length > 0) this.commitNow();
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
      if (this.isWriting || this.posted.length === 0) return;
      const { batch, done } = this.nextBatch();
      this.disk.begin(batch, done);
    });
  }

  private commitNow(): void {
    const { batch, done } = this.nextBatch();
    done(this.disk.commit(batch));
  }

  private nextBatch(): { batch: Batch; done(verdicts: Verdicts): void } {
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
    return { batch: { writes, now: Date.now() }, done };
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
