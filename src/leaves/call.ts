import type { Reply } from './protocol.js';

export interface CallSpec {
  /** What messages call it, such as the path of its node. */
  readonly subject: string;
  /** The mission that it is made for. */
  readonly owner?: object;
  /** After so long without a reply, the child counts as hung. */
  readonly timeoutMs: number;
  /** Called when its turn has come, so that the request has the values of that moment. */
  request(): object;
  /** Called before the next request is made. A throw counts as a breach of the protocol. */
  onReply?(reply: Reply): void;
  /** Takes what is printed while it lasts. */
  onLine?(line: string): void;
}

/** One request to a child, from the queue to its reply. */
export class Call {
  /** By `performance.now()`. */
  sentAt: number | undefined = undefined;
  /** Undefined in a call that is over, if the child ended first. */
  reply: Reply | undefined = undefined;
  isOver = false;
  private promise: Promise<void> | undefined;
  private resolve: (() => void) | undefined;

  constructor(readonly spec: CallSpec) {}

  get over(): Promise<void> {
    this.promise ??= this.isOver ? Promise.resolve() : new Promise((resolve) => (this.resolve = resolve));
    return this.promise;
  }

  end(reply?: Reply): void {
    this.reply = reply;
    this.isOver = true;
    this.resolve?.();
  }
}
