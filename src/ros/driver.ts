import type { Clock } from '../tree/clock.js';
import type { LogLevel } from '../tree/context.js';
import type { LayoutOf, Message } from './messages/layout.js';

/** The quality of service of a topic. */
export interface Qos {
  /** `reliable` by default. A reliable subscription hears nothing from a best-effort publisher. */
  readonly reliability?: 'reliable' | 'best_effort';
  /** `volatile` by default. `transient_local` is what ROS 1 called latched. */
  readonly durability?: 'volatile' | 'transient_local';
  /** How many messages are kept. 10 by default. */
  readonly depth?: number;
}

/** Something that is part of a ROS node until it is closed. */
export interface Closable {
  close(): void;
}

/** How a goal ended on its server. */
export interface GoalOutcome<Result = Message> {
  readonly status: 'succeeded' | 'aborted' | 'canceled';
  readonly result: Result;
}

export interface PublisherLink extends Closable {
  publish(message: Message): void;
  subscribers(): number;
}

/** Someone's publisher, as discovery knows it. */
export interface KnownPublisher {
  /** Its node's name, without the namespace. */
  readonly node: string;
  /** One that was made anew, as after a restart, has another. */
  readonly identity: string;
  /** Whether it is reliable and transient local. */
  readonly latches: boolean;
}

export interface ServiceLink extends Closable {
  isReady(): boolean;
  /** Stays pending for as long as no answer comes. The signal makes it forget the request. */
  request(request: Message, signal: AbortSignal): Promise<Message>;
}

/** A goal that a server has accepted. */
export interface AcceptedGoal {
  /** Undefined if the server does not know the goal. Stays pending if the server dies. */
  result(): Promise<GoalOutcome | undefined>;
  /** Its answer is not worth waiting for: only the result tells that the goal has stopped. */
  cancel(): Promise<unknown>;
}

export interface ActionLink extends Closable {
  isReady(): boolean;
  /** Undefined if the goal is refused. Stays pending for as long as no answer comes. */
  send(id: string, goal: Message): Promise<AcceptedGoal | undefined>;
}

/** A goal as its server's driver hands it over. */
export interface IncomingGoal {
  readonly id: string;
  readonly goal: Message;
  /** Aborts when a client cancels the goal. */
  readonly signal: AbortSignal;
  feedback(message: Message): void;
}

export interface ActionService {
  accepts(goal: Message): boolean;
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
  log(level: LogLevel, message: string): void;

  publisher(type: string, topic: string, qos: Required<Qos>): PublisherLink;
  subscription(type: string, topic: string, qos: Required<Qos>, onMessage: (message: Message) => void): Closable;
  serviceClient(type: string, name: string): ServiceLink;
  serviceServer(type: string, name: string, answer: (request: Message) => Promise<Message>): Closable;
  actionClient(type: string, name: string, onFeedback: (id: string, feedback: Message) => void): ActionLink;
  actionServer(type: string, name: string, service: ActionService): Closable;

  /** Destroys the node, if the driver made it. */
  close(): Promise<void>;
}
