import type { Closable } from '../closable.js';
import type { Origin, Qos } from '../driver.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';

export interface AnyPublisherOptions {
  /** How many messages may wait for the thread. */
  readonly depth: number;
  /** Whether a message still counts when a later one of its publisher was heard first: an event does, a state does not. */
  readonly hearsOvertaken?: boolean;
}

/** How many publishers are remembered, and how many messages of each. A copy comes soon after its original. */
const REMEMBERED = 256;

/** What was passed on of one publisher. */
interface Heard {
  isReliable: boolean;
  /** Which subscription had each message first, by its time of sending. */
  readonly firsts: Map<bigint, Qos>;
  newest: bigint;
}

function remember<K, V>(map: Map<K, V>, key: K, value: V): V {
  map.set(key, value);
  if (map.size > REMEMBERED) map.delete(map.keys().next().value as K);
  return value;
}

/**
 * Hears reliable publishers reliably, and best-effort ones too. No one subscription does: a reliable one hears nothing
 * of a best-effort publisher, and a best-effort one loses messages, above all the first of a new publisher. So it has
 * both, and passes on whichever copy of a message comes first.
 */
export class AnyPublisher<M = RosMessage> implements Closable {
  private readonly subscriptions: Closable[] = [];
  private readonly publishers = new Map<string, Heard>();

  constructor(
    private readonly ros: RosNode,
    private readonly type: string,
    private readonly topic: string,
    private readonly onMessage: (message: M) => unknown,
    private readonly options: AnyPublisherOptions,
  ) {
    // The reliable one first: a publisher that waits for a subscriber may send as soon as it has found one.
    for (const reliability of ['reliable', 'best_effort'] as const)
      this.subscribe({ reliability, depth: options.depth });
  }

  /** Adds a subscription, such as one for what was latched. */
  subscribe(qos: Qos): void {
    const hear = (message: M, origin: Origin): unknown => this.isNew(origin, qos) && this.onMessage(message);
    this.subscriptions.push(this.ros.subscribeWithOrigin(this.type, this.topic, hear, qos));
  }

  async close(): Promise<void> {
    await Promise.all(this.subscriptions.map((subscription) => subscription.close()));
  }

  private isNew({ publisher, sentAt }: Origin, by: Qos): boolean {
    const heard =
      this.publishers.get(publisher) ??
      remember(this.publishers, publisher, { isReliable: false, firsts: new Map(), newest: sentAt });
    if (by.reliability !== 'best_effort') heard.isReliable = true;
    else if (heard.isReliable) return false;
    // One subscription gets each message once and in order, whatever the publisher's clock says.
    if ((heard.firsts.get(sentAt) ?? by) !== by) return false;
    const isOvertaken = sentAt < heard.newest && heard.firsts.get(heard.newest) !== by;
    remember(heard.firsts, sentAt, by);
    if (isOvertaken) return this.options.hearsOvertaken ?? false;
    heard.newest = sentAt;
    return true;
  }
}
