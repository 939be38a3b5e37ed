import { Call, type CallSpec } from './call.js';
import { ChildProcess, type Command } from './child-process.js';
import { type Reply, replySchema } from './protocol.js';

const BACKGROUND_POLL_MS = 2;
const START_MS = 60_000;

export interface ConnectionOptions {
  /** The process is started when this has settled. */
  readonly after?: Promise<unknown>;
  /** Throws, with words for what is wrong, to refuse the process. */
  onAnnouncement(message: unknown): void;
  onLine(line: string): void;
}

/** One life of a child process. It serves one call at a time, in order, and its first words are its announcement. */
export class Connection {
  readonly announced: Call;
  /** Why it takes no more calls, such as "has ended". */
  ending: string | undefined = undefined;
  process: ChildProcess | undefined = undefined;
  private current: Call | undefined = undefined;
  private readonly queue: Call[] = [];
  private holds = 0;
  private poller: NodeJS.Timeout | undefined;

  constructor(
    readonly command: Command,
    private readonly options: ConnectionOptions,
  ) {
    const spec = { subject: 'its start', timeoutMs: START_MS, request: () => ({}), onReply: options.onAnnouncement };
    this.announced = this.current = new Call(spec);
    if (options.after) void options.after.then(() => this.start());
    else this.start();
  }

  private get isIdle(): boolean {
    return this.current === undefined && this.holds === 0 && this.ending === undefined;
  }

  /** The call that the child is working on. */
  get busyWith(): Call | undefined {
    return this.current;
  }

  call(spec: CallSpec): Call {
    const call = new Call(spec);
    if (this.ending !== undefined) call.end();
    else if (this.isIdle) this.send(call);
    else this.queue.push(call);
    return call;
  }

  /** Makes a call that nobody waits for within a tick. */
  post(spec: CallSpec): Call {
    const call = this.call(spec);
    this.pollInBackground();
    return call;
  }

  /** Takes a call out of the queue, if it has not been sent. */
  withdraw(call: Call): void {
    if (!this.queue.includes(call)) return;
    this.queue.splice(this.queue.indexOf(call), 1);
    call.end();
  }

  /** Sends nothing more until this has settled. */
  holdUntil(event: Promise<unknown>): void {
    this.holds++;
    void event.then(() => {
      this.holds--;
      this.sendNext();
      this.pollInBackground();
    });
  }

  /** Blocks the thread until the call is over or `performance.now()` has reached the deadline. */
  wait(call: Call, deadline: number): boolean {
    while (!call.isOver && this.current?.sentAt !== undefined) {
      const hasTime = performance.now() < deadline;
      if (!this.poll(hasTime) && !hasTime) break;
    }
    this.pollInBackground();
    return call.isOver;
  }

  /** Ends every call without a reply. Resolves when the process is gone. */
  async end(why: string): Promise<unknown> {
    this.ending ??= why;
    for (const call of [this.current, ...this.queue.splice(0)]) call?.end();
    this.current = undefined;
    return this.process?.close() ?? this.options.after;
  }

  private start(): void {
    if (this.ending !== undefined) return;
    const onLine = (line: string): void => (this.current?.spec.onLine ?? this.options.onLine)(line);
    try {
      this.process = new ChildProcess(this.command, onLine, () => this.poll());
    } catch (error) {
      void this.end(`could not be started (${(error as Error).message})`);
      return;
    }
    void this.process.exited.then((how) => this.end(how));
    this.announced.sentAt = performance.now();
    this.pollInBackground();
  }

  private send(call: Call): void {
    this.current = call;
    try {
      this.process?.send(JSON.stringify(call.spec.request()));
      call.sentAt = performance.now();
    } catch (error) {
      this.fail(error);
    }
  }

  private sendNext(): void {
    const next = this.isIdle ? this.queue.shift() : undefined;
    if (next) this.send(next);
  }

  /** Takes the reply to the current call, if it is there. True if that call is over. */
  private poll(waits = false): boolean {
    const call = this.current;
    if (call?.sentAt === undefined) return false;
    try {
      const line = this.process?.receive(waits);
      if (line === undefined) return this.endIfHung(call.spec, call.sentAt);
      const reply = parseReply(line);
      if (reply.printed) this.process?.readOutput();
      call.spec.onReply?.(reply);
      this.current = undefined;
      call.end(reply);
      this.sendNext();
    } catch (error) {
      this.fail(error);
    }
    return true;
  }

  private endIfHung({ subject, timeoutMs }: CallSpec, sentAt: number): boolean {
    const isHung = performance.now() - sentAt > timeoutMs;
    if (isHung) void this.end(`hung in ${subject}, with no answer in ${timeoutMs} ms`);
    return isHung;
  }

  private fail(error: unknown): void {
    const { code, message } = error as NodeJS.ErrnoException;
    void this.end(code === 'EPIPE' ? 'has ended' : message);
  }

  private pollInBackground(): void {
    if (this.poller || this.current?.sentAt === undefined) return;
    this.poller = setTimeout(() => {
      this.poller = undefined;
      if (this.current) this.wait(this.current, 0);
    }, BACKGROUND_POLL_MS);
  }
}

function parseReply(line: string): Reply {
  try {
    const reply: Reply = JSON.parse(line);
    if (replySchema.safeParse(reply).success) return reply;
  } catch {
    // The message below says more than the parser's.
  }
  throw new Error(`broke the protocol with the line ${JSON.stringify(line.trim().slice(0, 80))}`);
}
