import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LogLevel } from '../../tree/context.js';
import { SystemClock } from '../../tree/system-clock.js';
import type {
  ActionLink,
  ActionService,
  KnownPublisher,
  Link,
  Origin,
  ParameterValue,
  PublisherLink,
  Qos,
  RosDriver,
  ServiceLink,
} from '../driver.js';
import type { LayoutOf, RosMessage } from '../messages/layout.js';
import { rclActionClient } from './action-client.js';
import { rclActionServer } from './action-server.js';
import type { RclContext, RclNode, Rclnodejs, RclServiceClass } from './api.js';
import { cdrDecoder } from './cdr.js';
import { rclLayouts } from './layouts.js';
import { pathWriter } from './paths.js';
import { withStatics } from './subclass.js';

const KEEP_LAST = 1;
const RELIABILITY = { reliable: 1, best_effort: 2 };
const DURABILITY = { transient_local: 1, volatile: 2 };
const PARAMETER_TYPES: Readonly<Record<string, number>> = { boolean: 1, number: 3, string: 4, object: 9 };

/** A node of rclnodejs. It is the driver's to destroy if it comes with its context. */
export class RclDriver implements RosDriver {
  readonly name: string;
  readonly wall = new SystemClock();
  readonly layoutOf: LayoutOf;
  private closed = false;

  constructor(
    private readonly rcl: Rclnodejs,
    private readonly node: RclNode,
    private readonly context?: RclContext,
  ) {
    this.name = node.getFullyQualifiedName();
    this.layoutOf = rclLayouts(rcl);
  }

  resolve(name: string, kind: 'topic' | 'service'): string {
    return kind === 'topic' ? this.node.resolveTopicName(name) : this.node.resolveServiceName(name);
  }

  topics(): string[] {
    return this.node.getTopicNamesAndTypes().map(({ name }) => name);
  }

  publishersOf(topic: string): KnownPublisher[] {
    return this.node
      .getPublishersInfoByTopic(topic)
      .map(({ node_name, topic_type, endpoint_gid, qos_profile: qos }) => ({
        node: node_name,
        type: topic_type,
        identity: endpoint_gid.join(),
        latches: qos.reliability === RELIABILITY.reliable && qos.durability === DURABILITY.transient_local,
      }));
  }

  parameter(name: string, fallback: ParameterValue): unknown {
    const { rcl, node } = this;
    if (!node.hasParameter(name)) {
      const given = node.getParameterOverrides().find((override) => override.name === name);
      // rclnodejs cannot hold an empty list.
      if (!given && Array.isArray(fallback) && fallback.length === 0) return this.parameter(name, '');
      const parameter = given ?? new rcl.Parameter(name, PARAMETER_TYPES[typeof fallback], fallback);
      node.declareParameter(parameter, new rcl.ParameterDescriptor(name, parameter.type, '', true));
    }
    return node.getParameter(name).value;
  }

  unusedParameters(): Map<string, unknown> {
    const unused = this.node.getParameterOverrides().filter(({ name }) => !this.node.hasParameter(name));
    return new Map(unused.map(({ name, value }) => [name, value]));
  }

  log(level: LogLevel, message: string): void {
    if (this.closed) console.error('%s', message);
    else this.node.getLogger()[level === 'warning' ? 'warn' : level](message);
  }

  publisher(type: string, topic: string, qos: Required<Qos>): PublisherLink {
    const publisher = this.node.createPublisher(type, topic, this.topicOptions(qos));
    return {
      publish: (message) => publisher.publish(message),
      subscribers: () => publisher.subscriptionCount,
      close: () => this.node.destroyPublisher(publisher),
    };
  }

  subscription(type: string, topic: string, qos: Required<Qos>, onMessage: (message: RosMessage) => void): Link {
    const decode = cdrDecoder(type, this.layoutOf);
    const options = { ...this.topicOptions(qos), isRaw: decode !== undefined };
    const subscription = decode
      ? this.node.createSubscription<Buffer>(type, topic, options, (bytes) => onMessage(decode(bytes)))
      : this.node.createSubscription(type, topic, options, onMessage);
    return { close: () => this.node.destroySubscription(subscription) };
  }

  subscriptionWithOrigin(
    type: string,
    topic: string,
    qos: Required<Qos>,
    onMessage: (message: RosMessage, origin: Origin) => void,
  ): Link {
    const subscription = this.node.createSubscription<RosMessage>(
      type,
      topic,
      this.topicOptions(qos),
      (message, info) =>
        onMessage(message, { publisher: info.publisherGid.toString('hex'), sentAt: info.sourceTimestamp }),
    );
    return { close: () => this.node.destroySubscription(subscription) };
  }

  serviceClient(type: string, name: string): ServiceLink {
    const Service = this.rcl.require(type) as RclServiceClass;
    const { Request, write } = pathWriter(this.rcl, Service.Request);
    const client = this.node.createClient(withStatics(Service, { Request }), name);
    return {
      isReady: () => client.isServiceServerAvailable(),
      request: (request, signal) => write(request, (message) => client.sendRequestAsync(message, { signal })),
      close: () => this.node.destroyClient(client),
    };
  }

  serviceServer(type: string, name: string, answer: (request: RosMessage) => Promise<RosMessage>): Link {
    let open = true;
    const service = this.node.createService(type, name, async (request) => {
      const response = await answer(request);
      // Sending on a service that was destroyed in the meantime would touch freed memory.
      return open ? response : new Promise<never>(() => {});
    });
    return {
      close: () => {
        open = false;
        this.node.destroyService(service);
      },
    };
  }

  actionClient(type: string, name: string, onFeedback: (id: string, feedback: RosMessage) => void): ActionLink {
    return rclActionClient(this.rcl, this.node, type, name, onFeedback);
  }

  actionServer(type: string, name: string, service: ActionService): Link {
    return rclActionServer(this.rcl, this.node, type, name, service);
  }

  async close(): Promise<void> {
    // Stopping a node runs the event loop from within, which must not happen inside one of its own callbacks.
    await nextTurn();
    this.closed = true;
    this.context?.shutdown();
  }

  private topicOptions({ depth, reliability, durability }: Required<Qos>): object {
    return { qos: new this.rcl.QoS(KEEP_LAST, depth, RELIABILITY[reliability], DURABILITY[durability]) };
  }
}
