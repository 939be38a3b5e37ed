import type { Publisher } from '../link/publisher.js';
import type { RosNode } from '../ros-node.js';

/** The types of `plansys2_msgs/ActionExecution`. */
export const HUB = { request: 1, response: 2, confirm: 3, reject: 4, feedback: 5, finish: 6, cancel: 7 } as const;

/** The state of `plansys2_msgs/ActionPerformerStatus` that means it is at work. */
const RUNNING = 2;

/** How long after our last request an offer still counts as an answer to it. */
const LATE_OFFER_MS = 30_000;

const QOS = { depth: 100 };

export interface Step {
  readonly action: string;
  readonly args: readonly string[];
}

export interface HubMessage {
  readonly type: number;
  readonly node_id: string;
  readonly action: string;
  readonly arguments: readonly string[];
  readonly success: boolean;
  readonly completion: number;
  readonly status: string;
}

/** What a performer last said of itself on `performers_status`, and when on the wall clock. */
export interface Heartbeat {
  readonly action: string;
  readonly isRunning: boolean;
  readonly at: number;
}

/** Hears the messages about one step. Gives true to take an offer, which then goes to no other listener. */
type Listener = (message: HubMessage) => boolean;

export function labelOf({ action, args }: Step): string {
  return `(${[action, ...args].join(' ')})`;
}

/** PlanSys2's `actions_hub`, on which performers offer to carry out the actions that an executor asks for. */
export class Hub {
  readonly publisher: Publisher;
  readonly heartbeats = new Map<string, Heartbeat>();
  /** The performers that have been heard to give feedback. */
  readonly reporters = new Set<string>();
  private readonly listeners = new Map<Listener, string>();
  /** When each step was last asked for. */
  private readonly asked = new Map<string, number>();

  private constructor(private readonly ros: RosNode) {
    this.publisher = ros.publisher('plansys2_msgs/msg/ActionExecution', 'actions_hub', QOS);
    ros.subscribe<HubMessage>('plansys2_msgs/msg/ActionExecution', 'actions_hub', (message) => this.hear(message), QOS);
    const hearStatus = ({ node_name, action, state }: { node_name: string; action: string; state: number }): void =>
      void this.heartbeats.set(node_name, { action, isRunning: state === RUNNING, at: this.now });
    ros.subscribe('plansys2_msgs/msg/ActionPerformerStatus', 'performers_status', hearStatus, QOS);
  }

  static of(ros: RosNode): Hub {
    return ros.once('actions_hub', () => new Hub(ros));
  }

  get now(): number {
    return this.ros.session.driver.wall.now();
  }

  send(type: number, step: Step, node_id: string): void {
    if (type === HUB.request) this.noteRequest(labelOf(step));
    this.publisher.publish({ type, node_id, action: step.action, arguments: step.args });
  }

  /** Gives the function that ends the listening. */
  listen(step: Step, listener: Listener): () => void {
    this.listeners.set(listener, labelOf(step));
    return () => this.listeners.delete(listener);
  }

  /** Who publishes on the hub under that node's name. A performer that was restarted has another identity. */
  identitiesOf(performer: string): string[] {
    const publishers = this.ros.session.driver.publishersOf(this.publisher.topic);
    return publishers.filter(({ node }) => node === performer).map(({ identity }) => identity);
  }

  private noteRequest(label: string): void {
    for (const [other, at] of this.asked) if (this.now - at > LATE_OFFER_MS) this.asked.delete(other);
    this.asked.set(label, this.now);
  }

  private hear(message: HubMessage): void {
    const step = { action: message.action, args: message.arguments };
    const label = labelOf(step);
    if (message.type === HUB.feedback) this.reporters.add(message.node_id);
    for (const [listener, wanted] of this.listeners) if (wanted === label && listener(message)) return;
    // A performer that has made an offer takes no other work until it is answered.
    const isOurs = this.now - (this.asked.get(label) ?? -Infinity) <= LATE_OFFER_MS;
    if (message.type === HUB.response && isOurs) this.send(HUB.reject, step, message.node_id);
  }
}
