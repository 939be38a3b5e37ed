import type { Clock } from '../tree/clock.js';
import type { LogLevel } from '../tree/context.js';
import type { LayoutOf, RosMessage } from './messages/layout.js';

/** The quality of service of a topic. */
export interface Qos {
  /** `reliable` by default. A reliable subscription hears nothing from a best-effort publisher. */
  readonly reliability?: 'reliable' | 'best_effort';
  /** `volatile` by default. `transient_local` is what ROS 1 called latched. */
  readonly durability?: 'volatile' | 'transient_local';
  /** How many messages are kept. 10 by default. */
  readonly depth?: number;
}

/** A part of the node, until it is closed. */
export interface Link {
  close(): void;
}

/** How a goal ended on its server. */
export interface GoalOutcome<Result = RosMessage> {
  readonly status: 'succeeded' | 'aborted' | 'canceled';
  readonly result: Result;
}

export interface PublisherLink extends Link {
  publish(message: RosMessage): void;
  subscribers(): number;
}

/** Someone's publisher, as discovery knows it. */
export interface KnownPublisher {
  /** Its node's name, without the namespace. */
  readonly node: string;
  /** Of its messages, such as `std_msgs/msg/String`. */
  readonly type: string;
  /** One that was made anew, as after a restart, has another. */
  readonly identity: string;
  /** Whether it is reliable and transient local. */
  readonly latches: boolean;
}

/** What tells one message of a topic from another, on all subscriptions of a node alike. */
export interface Origin {
  readonly publisher: string;
  /** In nanoseconds, by the publisher's clock. */
  readonly sentAt: bigint;
}

export interface ServiceLink extends Link {
  isReady(): boolean;
  /** Stays pending for as long as no answer comes. The signal makes it forget the request. */
  request(request: RosMessage, signal: AbortSignal): Promise<RosMessage>;
}

/** What a server says to a cancel. `ending` is also for a goal that was being canceled already, or has ended. */
export type CancelAnswer = 'ending' | 'refused' | 'unknown';

/** Goals go by their ids. Each promise stays pending for as long as no answer comes. */
export interface ActionLink extends Link {
  isReady(): boolean;
  /** Whether the goal is accepted. */
  send(id: string, goal: RosMessage): Promise<boolean>;
  /** Answered when the goal has ended, or at once with undefined if the server does not know it. */
  result(id: string): Promise<GoalOutcome | undefined>;
  /** Only the result tells that the goal has stopped. */
  cancel(id: string): Promise<CancelAnswer>;
}

/** A goal as its server's driver hands it over. */
export interface IncomingGoal {
  readonly id: string;
  readonly goal: RosMessage;
  /** Aborts when a client cancels the goal. */
  readonly signal: AbortSignal;
  feedback(message: RosMessage): void;
  /** Called within `execute`, before its first `await`: the client hears that the goal is accepted when this has settled. */
  acknowledgeAfter?(work: Promise<unknown>): void;
}

export interface ActionService {
  accepts(goal: RosMessage): boolean;
  execute(incoming: IncomingGoal): Promise<GoalOutcome>;
}

/** The value of a ROS parameter that a node of ours declares. */
export type ParameterValue = boolean | number | string | readonly string[];

/**
 * One ROS node, reduced to what cannot be built on anything else. It has no time limits and checks nothing: `RosNode`
 * adds those. It must be given messages that fit their types, and callbacks that neither throw nor reject.
 */
export interface RosDriver {
  /** Fully qualified, such as `/r1/missiontree`. */
  readonly name: string;
  /** The clock of the network's time limits, which simulated time does not stop. */
  readonly wall: Clock;
  readonly layoutOf: LayoutOf;
  /** The full name, after the namespace and remapping. Throws if it is not a valid one. */
  resolve(name: string, kind: 'topic' | 'service'): string;
  /** The topics that are known so far, hidden ones too. */
  topics(): string[];
  publishersOf(topic: string): KnownPublisher[];
  /** Declares a parameter, unless the node has it, and gives its value. */
  parameter(name: string, fallback: ParameterValue): unknown;
  /** The parameters that the node was given and has not declared, with their values. */
  unusedParameters(): Map<string, unknown>;
  log(level: LogLevel, message: string): void;

  publisher(type: string, topic: string, qos: Required<Qos>): PublisherLink;
  subscription(type: string, topic: string, qos: Required<Qos>, onMessage: (message: RosMessage) => void): Link;
  /** It may cost several times as much for each message. */
  subscriptionWithOrigin(
    type: string,
    topic: string,
    qos: Required<Qos>,
    onMessage: (message: RosMessage, origin: Origin) => void,
  ): Link;
  serviceClient(type: string, name: string): ServiceLink;
  serviceServer(type: string, name: string, answer: (request: RosMessage) => Promise<RosMessage>): Link;
  actionClient(type: string, name: string, onFeedback: (id: string, feedback: RosMessage) => void): ActionLink;
  actionServer(type: string, name: string, service: ActionService): Link;

  /** Destroys the node, if the driver made it. */
  close(): Promise<void>;
}
