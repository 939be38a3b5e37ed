import { InputError, messageOf } from '../text/diagnostic.js';
import { showValue } from '../text/show-value.js';
import type { Clock } from '../tree/clock.js';
import type { LogLevel } from '../tree/context.js';
import { ActionError } from '../tree/failure.js';
import type { Closable } from './closable.js';
import type { ConnectRosOptions } from './connect.js';
import type { Link, Origin, ParameterValue, Qos, RosDriver } from './driver.js';
import { ActionClient } from './link/action-client.js';
import { type ActionHandler, ActionServer } from './link/action-server.js';
import { Publisher } from './link/publisher.js';
import { cancelLeftovers } from './link/running-goals.js';
import { ServiceClient } from './link/service-client.js';
import type { Session } from './link/session.js';
import { fullTypeName, type RosMessage } from './messages/layout.js';
import { MessageType } from './messages/message-type.js';
import { type RosTime, toMilliseconds, toRosTime } from './messages/time.js';
import { RosClock } from './ros-clock.js';

interface Entity extends Link {
  drain?(): Promise<void>;
}

/** How long the last results and messages are given to leave, before their writers are destroyed. */
const FLUSH_MS = 100;

function withDefaults({ reliability = 'reliable', durability = 'volatile', depth = 10 }: Qos = {}): Required<Qos> {
  if (!Number.isInteger(depth) || depth < 1) throw new RangeError(`The depth is ${depth}. It must be 1 or more.`);
  return { reliability, durability, depth };
}

/**
 * A ROS 2 node on which no call hangs for ever and no mistake ends the process. Messages are plain objects, and are
 * checked against their types. `connectRos` makes it.
 */
export class RosNode {
  /** The time of `/clock` if the parameter `use_sim_time` is set, and else real time. Give it to the executor. */
  readonly clock: Clock;
  /** @internal */
  readonly session: Session & { closing: boolean };
  private readonly entities = new Set<Entity>();
  private readonly shared = new Map<string, unknown>();
  private closed: Promise<void> | undefined;

  /** @internal */
  constructor(
    private readonly driver: RosDriver,
    limits: Pick<ConnectRosOptions, 'serverTimeoutMs' | 'graceMs' | 'discoveryMs'> = {},
  ) {
    const limit = (name: string, fallback: number): number => {
      const value = this.parameter(name, fallback);
      if (value > 0) return value;
      throw InputError.at(
        { file: name },
        'bad-parameter',
        `It is ${value}. It must be a number of milliseconds above 0.`,
      );
    };
    const serverTimeoutMs = limit('server_timeout_msec', limits.serverTimeoutMs ?? 5000);
    const graceMs = limit('grace_msec', limits.graceMs ?? 5000);
    const discoveryMs = limit('discovery_msec', limits.discoveryMs ?? 2000);
    const report = (where: string, error: unknown): void => this.log('error', `${where}: ${messageOf(error)}`);
    this.session = {
      driver,
      serverTimeoutMs,
      graceMs,
      discoveryMs,
      startedAt: driver.wall.now(),
      closing: false,
      report,
    };
    this.clock = this.parameter('use_sim_time', false) ? this.followSimulatedTime() : driver.wall;
  }

  /** Fully qualified, such as `/r1/missiontree`. */
  get name(): string {
    return this.driver.name;
  }

  /** The client of an action, such as `action('nav2_msgs/action/Spin', 'spin')`. It needs no server yet. */
  action<Result = RosMessage, Feedback = RosMessage>(type: string, name: string): ActionClient<Result, Feedback> {
    return this.once(`action ${type} ${name}`, () =>
      this.own(new ActionClient(this.session, this.resolve(name), fullTypeName(type, 'action'))),
    );
  }

  /** The client of a service. It needs no server yet. */
  service<Response = RosMessage>(type: string, name: string): ServiceClient<Response> {
    return this.once(`service ${type} ${name}`, () =>
      this.own(new ServiceClient(this.session, this.resolve(name, 'service'), fullTypeName(type, 'srv'))),
    );
  }

  /** The publisher of a topic. The same arguments give the same one, which lasts as long as the node. */
  publisher(type: string, topic: string, qos?: Qos): Publisher {
    const { driver } = this;
    const fullQos = withDefaults(qos);
    return this.once(`publisher ${type} ${topic} ${Object.values(fullQos)}`, () => {
      const messageType = new MessageType(fullTypeName(type, 'msg'), driver.layoutOf);
      const name = this.resolve(topic);
      const link = driver.publisher(messageType.layout.type, name, fullQos);
      return this.own(new Publisher(name, link, messageType, driver.wall.now()));
    });
  }

  /** Calls back with each message of a topic. What the callback throws is logged. */
  subscribe<M = RosMessage>(type: string, topic: string, onMessage: (message: M) => unknown, qos?: Qos): Closable {
    return this.listen<M>('subscription', type, topic, (message) => onMessage(message), qos);
  }

  /** @internal */
  subscribeWithOrigin<M>(
    type: string,
    topic: string,
    onMessage: (message: M, origin: Origin) => unknown,
    qos: Qos,
  ): Closable {
    return this.listen<M>(
      'subscriptionWithOrigin',
      type,
      topic,
      (message, origin) => onMessage(message, origin as Origin),
      qos,
    );
  }

  /** Cancels the goals that still run, and destroys the node. Of a node that it was given, it removes only its part. */
  close(): Promise<void> {
    this.closed ??= this.shutDown();
    return this.closed;
  }

  /** @internal A throw, or a response that does not fit, is logged, and the client gets `fallback(error)`. */
  serveService<Request = RosMessage>(
    type: string,
    name: string,
    answer: (request: Request) => RosMessage | Promise<RosMessage>,
    fallback: (error: unknown) => RosMessage = () => ({}),
  ): Closable {
    const [fullType, fullName] = [fullTypeName(type, 'srv'), this.resolve(name, 'service')];
    const requestType = new MessageType(`${fullType}_Request`, this.driver.layoutOf);
    const responseType = new MessageType(`${fullType}_Response`, this.driver.layoutOf);
    const server = this.driver.serviceServer(fullType, fullName, async (request) => {
      try {
        return responseType.encode(await answer(requestType.decode(request) as Request));
      } catch (error) {
        this.session.report(fullName, error);
        return responseType.encode(fallback(error));
      }
    });
    return this.closable(server);
  }

  /** @internal Closing it stops its goals and lets their results out first. */
  serveAction<Goal = RosMessage>(type: string, name: string, handler: ActionHandler<Goal>): Closable {
    const server = this.own(new ActionServer(this.session, this.resolve(name), fullTypeName(type, 'action'), handler));
    return {
      close: async () => {
        await server.drain();
        await this.driver.wall.sleep(FLUSH_MS);
        if (this.entities.delete(server)) server.close();
      },
    };
  }

  /**
   * @internal Cancels the goals that an earlier process sent under these ids, on whichever server they run, and waits
   * until they have ended. Gives the actions that had one, or throws an UnknownOutcomeError.
   */
  cancelLeftovers(attemptIds: readonly string[]): Promise<string[]> {
    return cancelLeftovers(this, attemptIds);
  }

  /** @internal Declares a parameter and gives its value, which must be of the same type as the fallback. */
  parameter(name: string, fallback: boolean): boolean;
  /** @internal */
  parameter(name: string, fallback: number): number;
  /** @internal */
  parameter(name: string, fallback: string): string;
  /** @internal A single text counts as a list of one, and an empty one as none. */
  parameter(name: string, fallback: readonly string[]): string[];
  parameter(name: string, fallback: ParameterValue): unknown {
    const value = this.driver.parameter(name, fallback);
    if (Array.isArray(fallback)) return [value ?? []].flat().map(String).filter(Boolean);
    if (typeof value === typeof fallback) return value;
    if (typeof value === 'bigint' && typeof fallback === 'number') return Number(value);
    throw InputError.at({ file: name }, 'bad-parameter', `It is ${showValue(value)}. It must be a ${typeof fallback}.`);
  }

  /** @internal The clock's date, for a header. */
  stamp(): RosTime {
    return toRosTime(this.clock.date());
  }

  /** @internal Writes to the node's logger, and so to /rosout. */
  log(level: LogLevel, message: string): void {
    this.driver.log(level, message);
  }

  /** @internal Whether a type such as `std_msgs/msg/String` or `nav2_msgs/action/Spin_Goal` is installed. */
  hasType(type: string): boolean {
    return this.driver.layoutOf(type) !== undefined;
  }

  /** @internal The full name, after the namespace and remapping. */
  resolve(name: string, kind: 'topic' | 'service' = 'topic'): string {
    if (this.session.closing) throw new ActionError('ros-closed', `The ROS node ${this.name} is closed.`);
    try {
      return this.driver.resolve(name, kind);
    } catch {
      const rule = 'Use letters, digits and underscores, with / between the parts, and begin no part with a digit.';
      throw new ActionError('bad-name', `${showValue(name)} is not a ROS name. ${rule}`);
    }
  }

  /** @internal What `make` gave the first time that this key was asked for. */
  once<T>(key: string, make: () => T): T {
    if (!this.shared.has(key)) this.shared.set(key, make());
    return this.shared.get(key) as T;
  }

  private listen<M>(
    kind: 'subscription' | 'subscriptionWithOrigin',
    type: string,
    topic: string,
    onMessage: (message: M, origin?: Origin) => unknown,
    qos?: Qos,
  ): Closable {
    const messageType = new MessageType(fullTypeName(type, 'msg'), this.driver.layoutOf);
    const name = this.resolve(topic);
    const hear = async (message: RosMessage, origin?: Origin) => onMessage(messageType.decode(message) as M, origin);
    return this.closable(
      this.driver[kind](messageType.layout.type, name, withDefaults(qos), (message: RosMessage, origin?: Origin) => {
        hear(message, origin).catch((error) => this.session.report(name, error));
      }),
    );
  }

  private own<T extends Entity>(entity: T): T {
    this.entities.add(entity);
    return entity;
  }

  private closable(entity: Entity): Closable {
    this.own(entity);
    return { close: async () => void (this.entities.delete(entity) && entity.close()) };
  }

  private followSimulatedTime(): Clock {
    const clock = new RosClock();
    const hear = (message: { clock: RosTime }): void => clock.advanceTo(toMilliseconds(message.clock));
    this.subscribe('rosgraph_msgs/msg/Clock', '/clock', hear, { reliability: 'best_effort', depth: 1 });
    const timer = this.driver.wall.setTimer(this.session.serverTimeoutMs, () => {
      if (!clock.started) this.log('warning', 'use_sim_time is set, but /clock is silent. Time stands still.');
    });
    this.own({ close: () => timer.cancel() });
    return clock;
  }

  private async shutDown(): Promise<void> {
    this.session.closing = true;
    await Promise.all([...this.entities].map((entity) => entity.drain?.()));
    await this.driver.wall.sleep(FLUSH_MS);
    for (const entity of this.entities) entity.close();
    this.entities.clear();
    await this.driver.close();
  }
}
