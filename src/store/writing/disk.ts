import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packageFile } from '../../platform/package-file.js';
import { messageOf } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import { nextTurn } from '../../tree/next-turn.js';
import type { Database } from '../database.js';
import { commit } from './commit.js';
import { type DiskMessage, type DiskRequest, messagesOf } from './disk-messages.js';
import { reserveBeside } from './reserve.js';
import type { Batch, Verdicts } from './write.js';

/** Commits the batches of one store, one at a time. */
export interface Disk {
  /** Commits without holding up this thread, and calls back later. */
  begin(batch: Batch, done: (verdicts: Verdicts) => void): void;
  /** Blocks until the batch that was begun has called back. */
  wait(): void;
  /** Blocks until this batch is committed. */
  commit(batch: Batch): Verdicts;
  close(): void;
}

/** What the disk's thread is started with. It raises `replies` after each answer, for a caller that blocks. */
export interface DiskLink {
  readonly port: MessagePort;
  readonly replies: Int32Array;
}

/** A thread that has died says so by an event, which a caller that blocks would never hear. */
const LONGEST_WAIT_MS = 120_000;

/** The one thread that writes the stores of a process. It keeps the process alive only while it has work. */
class DiskThread {
  private static current: DiskThread | undefined;
  private readonly replies = new Int32Array(new SharedArrayBuffer(4));
  private readonly unanswered: { request: DiskRequest; done(verdicts: Verdicts): void }[] = [];
  private readonly unsent: DiskMessage[] = [];
  private nextSending: Timer | undefined;
  private readonly port: MessagePort;
  private readonly worker: Worker;

  static get shared(): DiskThread {
    DiskThread.current ??= new DiskThread();
    return DiskThread.current;
  }

  private constructor() {
    const { port1, port2 } = new MessageChannel();
    const workerData: DiskLink = { port: port2, replies: this.replies };
    const module = packageFile('dist/store/writing/disk-job.js');
    this.worker = new Worker(module, { workerData, transferList: [port2], execArgv: [] });
    this.worker.on('error', (error) => this.giveUp(messageOf(error)));
    this.port = port1.on('message', (verdicts: Verdicts) => this.answer(verdicts));
    this.port.unref();
  }

  ask(request: DiskRequest, done: (verdicts: Verdicts) => void): void {
    this.unsent.push(...messagesOf(request));
    this.unanswered.push({ request, done });
    this.worker.ref();
    if (!this.nextSending) this.sendNext();
  }

  waitFor(file: string): void {
    while (this.unanswered.some(({ request }) => request.file === file)) {
      while (this.nextSending) this.sendNext();
      const seen = Atomics.load(this.replies, 0);
      const reply = receiveMessageOnPort(this.port);
      if (reply) this.answer(reply.message);
      else if (Atomics.wait(this.replies, 0, seen, LONGEST_WAIT_MS) === 'timed-out')
        this.giveUp('The disk does not answer.');
    }
  }

  private sendNext(): void {
    this.nextSending?.cancel();
    this.port.postMessage(this.unsent.shift());
    this.nextSending = this.unsent.length > 0 ? nextTurn(() => this.sendNext()) : undefined;
  }

  private answer(verdicts: Verdicts): void {
    const asked = this.unanswered.shift();
    if (this.unanswered.length === 0) this.worker.unref();
    asked?.done(verdicts);
  }

  private giveUp(message: string): void {
    if (DiskThread.current === this) DiskThread.current = undefined;
    void this.worker.terminate();
    for (const { request, done } of this.unanswered.splice(0))
      done(request.batch?.writes.map(() => ({ message })) ?? []);
  }
}

/** The disk of a store that this connection has open for writing. */
export function diskOf(database: Database, file: string): Disk {
  const reserve = reserveBeside(file);
  let thread: DiskThread | undefined;
  return {
    begin(batch, done) {
      thread = DiskThread.shared;
      thread.ask({ file, batch }, done);
    },
    wait: () => thread?.waitFor(file),
    commit: (batch) => commit(database, batch, reserve),
    close() {
      if (thread) {
        thread = DiskThread.shared;
        thread.ask({ file }, () => {});
        thread.waitFor(file);
      }
      reserve.release();
    },
  };
}
