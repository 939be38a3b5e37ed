import type { Closable } from '../closable.js';
import type { Qos } from '../driver.js';
import { fullTypeName, type RosMessage } from '../messages/layout.js';
import { MessageType } from '../messages/message-type.js';
import { type RosTime, toMilliseconds } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';

/** A message, and when it came on the node's clock. */
export interface Reading<M = RosMessage> {
  readonly message: M;
  readonly receivedAt: number;
}

export const LATCHED: Qos = { durability: 'transient_local', depth: 1 };

/** Hears every kind of publisher, but not what one latched earlier. */
const LENIENT: Qos = { reliability: 'best_effort', depth: 5 };

/** A subscription that is new on a node that is not finds its publishers in this share of the time for discovery. */
const MATCHING_SHARE = 0.25;

/** When whatever was already running must have been found by a publisher or subscription made at that time. */
export function discoveredBy({ session }: RosNode, createdAt: number): number {
  return Math.max(session.startedAt + session.discoveryMs, createdAt + MATCHING_SHARE * session.discoveryMs);
}

/** The last message of a topic. With no QoS given, it takes whichever suits the publishers, latched ones too. */
export class Latest<M = RosMessage> {
  readonly messageType: MessageType;
  private reading: Reading<M> | undefined;
  private subscription: Closable;
  private subscribedAt: number;
  private readonly listeners = new Set<(reading: Reading<M>) => void>();

  private constructor(
    private readonly ros: RosNode,
    type: string,
    readonly topic: string,
    private qos: Qos | undefined,
  ) {
    this.messageType = new MessageType(type, ros.session.driver.layoutOf);
    this.subscription = ros.subscribe(type, topic, this.hear, qos ?? LENIENT);
    this.subscribedAt = ros.session.driver.wall.now();
  }

  /** All who ask for the same share one subscription, which lasts as long as the node. */
  static of<M = RosMessage>(ros: RosNode, type: string, topic: string, qos?: Qos): Latest<M> {
    const asked = `${type} ${topic} ${qos?.reliability} ${qos?.durability}`;
    return ros.once(`latest ${asked}`, () => {
      const [fullType, name] = [fullTypeName(type, 'msg'), ros.resolve(topic)];
      const key = `topic ${fullType} ${name} ${qos?.reliability} ${qos?.durability}`;
      return ros.once(key, () => new Latest<M>(ros, fullType, name, qos));
    });
  }

  /** Whether it is too early to say that the topic is silent. */
  get isSettling(): boolean {
    return !this.reading && this.ros.session.driver.wall.now() < discoveredBy(this.ros, this.subscribedAt);
  }

  get isLatched(): boolean {
    return this.qos?.durability === 'transient_local';
  }

  read(): Reading<M> | undefined {
    const { driver, closing } = this.ros.session;
    const publishers = this.qos || closing ? [] : driver.publishersOf(this.topic);
    if (publishers.length > 0 && publishers.every(({ latches }) => latches)) {
      this.qos = LATCHED;
      this.subscription.close();
      this.subscription = this.ros.subscribe(this.messageType.layout.type, this.topic, this.hear, LATCHED);
      this.subscribedAt = driver.wall.now();
    } else if (this.reading) {
      this.qos ??= LENIENT;
    }
    return this.reading;
  }

  /** Milliseconds since it came, or since its header's stamp if that is longer ago. */
  ageOf({ message, receivedAt }: Reading<M>): number {
    const { clock } = this.ros;
    const { stamp } = (message as { header?: { stamp?: RosTime } }).header ?? {};
    const stampedAt = stamp ? toMilliseconds(stamp) : 0;
    return Math.max(clock.now() - receivedAt, stampedAt > 0 ? clock.date() - stampedAt : 0);
  }

  /** Gives the function that ends the listening. */
  listen(listener: (reading: Reading<M>) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private readonly hear = (message: M): void => {
    this.reading = { message, receivedAt: this.ros.clock.now() };
    for (const listener of this.listeners) listener(this.reading);
  };
}
