// Node's own pipes to a child can only be read between ticks, and a condition must answer within one. So these are
// named pipes, which are unlinked as soon as they are open.
import { execFileSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { withAlarm } from './alarm.js';

const { O_RDONLY, O_WRONLY, O_RDWR, O_NONBLOCK } = constants;
const CHUNK = Buffer.allocUnsafeSlow(2 ** 16);

const readChunk = (descriptor: number): number => readSync(descriptor, CHUNK, 0, CHUNK.length, null);

/** The count of bytes, or undefined if the pipe is not ready. That is common, so it is spared a stack trace. */
function unlessBusy(transfer: () => number): number | undefined {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return transfer();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
    throw error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export class PipeReader {
  isAtEnd = false;
  private readonly decoder = new StringDecoder();

  constructor(private readonly descriptor: number) {}

  /** Up to 64 kB of what has arrived. */
  read(): string {
    const count = unlessBusy(() => readChunk(this.descriptor));
    if (count === 0) this.isAtEnd = true;
    return this.decode(count ?? 0);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Leaves out zero bytes, which the alarm may have put anywhere. */
  protected decode(count: number): string {
    const bytes = CHUNK.subarray(0, count);
    return this.decoder.write(bytes.includes(0) ? bytes.filter((byte) => byte !== 0) : bytes);
  }
}

/** A reader that can wait. Its pipe has no end, since the alarm can always write to it. */
export class WaitingPipeReader extends PipeReader {
  private readonly forAlarm: number;
  private readonly blocking: number;

  constructor(path: string) {
    super(openSync(path, O_RDONLY | O_NONBLOCK));
    this.forAlarm = openSync(path, O_WRONLY | O_NONBLOCK);
    this.blocking = openSync(path, O_RDONLY);
  }

  /** Blocks until something has arrived, or for a few milliseconds. */
  waitAndRead(): string {
    return this.decode(withAlarm(this.forAlarm, this.readBlocking));
  }

  override close(): void {
    super.close();
    closeSync(this.forAlarm);
    closeSync(this.blocking);
  }

  private readonly readBlocking = (): number => readChunk(this.blocking);
}

export class PipeWriter {
  private unsent: Buffer | undefined;

  constructor(private readonly descriptor: number) {}

  /** Writes what fits, and keeps the rest for `flush`. Throws if nobody reads any more. */
  write(text: string): void {
    const count = unlessBusy(() => writeSync(this.descriptor, text)) ?? 0;
    if (count < Buffer.byteLength(text)) this.unsent = Buffer.from(text).subarray(count);
  }

  /** Whether all is written. */
  flush(): boolean {
    const { unsent } = this;
    const count = unsent && unlessBusy(() => writeSync(this.descriptor, unsent));
    if (unsent && count) this.unsent = count < unsent.length ? unsent.subarray(count) : undefined;
    return this.unsent === undefined;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

export interface Pipes {
  readonly requests: PipeWriter;
  readonly replies: WaitingPipeReader;
  readonly output: PipeReader;
  /** For the child's descriptors. Close them once it has been started. */
  readonly childEnds: { readonly output: number; readonly requests: number; readonly replies: number };
}

export function openPipes(): Pipes {
  const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
  try {
    const [requests, replies, output] = ['requests', 'replies', 'output'].map((name) => join(folder, name));
    execFileSync('mkfifo', [requests, replies, output]);
    // An end that blocks can only be opened while the other end is open.
    const placeholder = openSync(requests, O_RDONLY | O_NONBLOCK);
    const pipes = {
      requests: new PipeWriter(openSync(requests, O_WRONLY | O_NONBLOCK)),
      replies: new WaitingPipeReader(replies),
      output: new PipeReader(openSync(output, O_RDONLY | O_NONBLOCK)),
      childEnds: {
        requests: openSync(requests, O_RDONLY),
        replies: openSync(replies, O_WRONLY),
        // As a reader of its own output, the child can still print while it halts its nodes after our death.
        output: openSync(output, O_RDWR),
      },
    };
    closeSync(placeholder);
    return pipes;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
