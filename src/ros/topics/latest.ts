import type { Qos } from '../driver.js';
import { fullTypeName, type RosMessage } from '../messages/layout.js';
import { MessageType } from '../messages/message-type.js';
import { type RosTime, toMilliseconds } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';
import { AnyPublisher } from './any-publisher.js';

/** A message, and when it came on the node's clock. */
export interface Reading<M = RosMessage> {
  readonly message: M;
  readonly receivedAt: number;
}

export const LATCHED: Qos = { durability: 'transient_local', depth: 1 };

/** `any` hears every kind of publisher from now on, and `auto` also what was latched earlier. */
export type Hearing = Qos | 'any' | 'auto';

/** A subscription that is new on a node that is not finds its publishers in this share of the time for discovery. */
const MATCHING_SHARE = 0.25;

/** When whatever was already running must have been found by a publisher or subscription made at that time. */
export function discoveredBy({ session }: RosNode, createdAt: number): number {
  return Math.max(session.startedAt + session.discoveryMs, createdAt + MATCHING_SHARE * session.discoveryMs);
}

/** The last message of a topic. */
export class Latest<M = RosMessage> {
  readonly messageType: MessageType;
  /** Whether what was heard earlier still holds, since the publishers latch it. */
  isLatched: boolean;
  private reading: Reading<M> | undefined;
  /** Set while it is open whether the topic is a latched one. */
  private undecided: AnyPublisher<M> | undefined;
  private subscribedAt: number;
  private readonly listeners = new Set<(reading: Reading<M>) => void>();

  private constructor(
    private readonly ros: RosNode,
    type: string,
    readonly topic: string,
    hearing: Hearing,
  ) {
    this.messageType = new MessageType(type, ros.session.driver.layoutOf);
    this.isLatched = typeof hearing === 'object' && hearing.durability === 'transient_local';
    if (typeof hearing === 'object') {
      ros.subscribe(type, topic, this.hear, hearing);
    } else {
      const subscription = new AnyPublisher(ros, type, topic, this.hear, { depth: 10 });
      if (hearing === 'auto') this.undecided = subscription;
    }
    this.subscribedAt = ros.session.driver.wall.now();
  }

  /** All who ask for the same share one subscription, which lasts as long as the node. */
  static of<M = RosMessage>(ros: RosNode, type: string, topic: string, hearing: Hearing = 'auto'): Latest<M> {
    const how = typeof hearing === 'object' ? `${hearing.reliability} ${hearing.durability}` : hearing;
    return ros.once(`latest ${type} ${topic} ${how}`, () => {
      const [fullType, name] = [fullTypeName(type, 'msg'), ros.resolve(topic)];
      return ros.once(`topic ${fullType} ${name} ${how}`, () => new Latest<M>(ros, fullType, name, hearing));
    });
  }

  /** Whether it is too early to say that the topic is silent. */
  get isSettling(): boolean {
    return !this.reading && this.ros.session.driver.wall.now() < discoveredBy(this.ros, this.subscribedAt);
  }

  read(): Reading<M> | undefined {
    const { driver, closing } = this.ros.session;
    const publishers = this.undecided && !closing ? driver.publishersOf(this.topic) : [];
    if (publishers.length > 0 && publishers.every(({ latches }) => latches)) {
      this.undecided?.subscribe(LATCHED);
      this.isLatched = true;
      this.subscribedAt = driver.wall.now();
    }
    if (this.isLatched || this.reading) this.undecided = undefined;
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
