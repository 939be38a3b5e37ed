import type { PublisherLink } from '../driver.js';
import type { RosMessage } from '../messages/layout.js';
import type { MessageType } from '../messages/message-type.js';

/** Publishes on one topic. `ros.publisher` makes it. */
export class Publisher {
  private closed = false;

  /** @internal */
  constructor(
    /** The topic's full name. */
    readonly topic: string,
    private readonly link: PublisherLink,
    /** @internal */
    readonly messageType: MessageType,
    /** @internal On the wall clock. */
    readonly createdAt: number,
  ) {}

  /** How many subscriptions have been found. A new publisher needs a moment to find them. */
  get subscribers(): number {
    return this.closed ? 0 : this.link.subscribers();
  }

  /** Throws `bad-message` if it does not fit the type. Does nothing once the node is closed. */
  publish(message: RosMessage): void {
    if (!this.closed) this.link.publish(this.messageType.encode(message));
  }

  /** @internal */
  close(): void {
    this.closed = true;
    this.link.close();
  }
}
