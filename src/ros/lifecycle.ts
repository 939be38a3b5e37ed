import { messageOf } from '../text/diagnostic.js';
import { Bond } from './bond.js';
import type { Publisher } from './link/publisher.js';
import type { RosMessage } from './messages/layout.js';
import type { RosNode } from './ros-node.js';

/** The ids of `lifecycle_msgs/State`. */
const STATES = {
  unconfigured: 1,
  inactive: 2,
  active: 3,
  finalized: 4,
  configuring: 10,
  cleaningup: 11,
  shuttingdown: 12,
  activating: 13,
  deactivating: 14,
};

type State = keyof typeof STATES;
export type Step = 'configure' | 'cleanup' | 'activate' | 'deactivate' | 'shutdown';

interface Transition {
  readonly id: number;
  readonly label: Step;
  readonly from: State;
  readonly via: State;
  readonly to: State;
  /** The id of the event that ends it well. That of a failure is the next number. */
  readonly successId: number;
}

const TRANSITIONS: readonly Transition[] = [
  { id: 1, label: 'configure', from: 'unconfigured', via: 'configuring', to: 'inactive', successId: 10 },
  { id: 2, label: 'cleanup', from: 'inactive', via: 'cleaningup', to: 'unconfigured', successId: 20 },
  { id: 3, label: 'activate', from: 'inactive', via: 'activating', to: 'active', successId: 30 },
  { id: 4, label: 'deactivate', from: 'active', via: 'deactivating', to: 'inactive', successId: 40 },
  { id: 5, label: 'shutdown', from: 'unconfigured', via: 'shuttingdown', to: 'finalized', successId: 50 },
  { id: 6, label: 'shutdown', from: 'inactive', via: 'shuttingdown', to: 'finalized', successId: 50 },
  { id: 7, label: 'shutdown', from: 'active', via: 'shuttingdown', to: 'finalized', successId: 50 },
];

function stateMessage(label: State): RosMessage {
  return { id: STATES[label], label };
}

function description(id: number, label: string, from: State, to: State): RosMessage {
  return { transition: { id, label }, start_state: stateMessage(from), goal_state: stateMessage(to) };
}

/**
 * The services, events and bond of a managed node. rclnodejs has its own, but they abort the process at an invalid request and
 * cannot wait, whereas a deactivation here is answered only when the robot has stopped.
 */
export class Lifecycle {
  private current: State = 'unconfigured';
  private changing: Promise<unknown> = Promise.resolve();
  private readonly events: Publisher;
  private readonly bond: Bond;

  constructor(
    private readonly ros: RosNode,
    private readonly steps: Readonly<Record<Step, () => unknown>>,
  ) {
    const serve = (type: string, name: string, answer: () => RosMessage) =>
      ros.serveService(`lifecycle_msgs/srv/${type}`, name, answer);
    const listed = (transitions: readonly Transition[]): RosMessage => ({
      available_transitions: transitions.map(({ id, label, from, via }) => description(id, label, from, via)),
    });
    this.bond = new Bond(ros);
    this.events = ros.publisher('lifecycle_msgs/msg/TransitionEvent', '~/transition_event');
    serve('GetState', '~/get_state', () => ({ current_state: stateMessage(this.current) }));
    serve('GetAvailableStates', '~/get_available_states', () => ({
      available_states: (Object.keys(STATES) as State[]).map(stateMessage),
    }));
    serve('GetAvailableTransitions', '~/get_available_transitions', () => listed(this.available));
    serve('GetAvailableTransitions', '~/get_transition_graph', () => listed(TRANSITIONS));
    ros.serveService<{ transition: { id: number; label: string } }>(
      'lifecycle_msgs/srv/ChangeState',
      '~/change_state',
      ({ transition }) => this.answer(transition.label || transition.id),
    );
  }

  /** Rejects, and leaves the state as it was, if the transition is not available or its step fails. */
  async change(wanted: string | number): Promise<void> {
    const transition = this.available.find(({ id, label }) => wanted === id || wanted === label);
    if (!transition) {
      const choices = this.available.map(({ label }) => label).join(', ') || 'none';
      throw new Error(
        `The transition ${wanted} is not possible while the node is ${this.current}. Possible: ${choices}.`,
      );
    }
    const change = this.go(transition);
    this.changing = change.catch(() => {});
    await change;
  }

  /** Shuts down from any state, after the transition that is under way. */
  async finalize(): Promise<void> {
    while (this.current !== 'finalized' && this.available.length === 0) await this.changing;
    if (this.current !== 'finalized') await this.change('shutdown');
  }

  private get available(): Transition[] {
    return TRANSITIONS.filter(({ from }) => from === this.current);
  }

  private async answer(wanted: string | number): Promise<RosMessage> {
    try {
      await this.change(wanted);
      return { success: true };
    } catch (error) {
      this.ros.log('error', messageOf(error));
      return { success: false };
    }
  }

  private async go({ id, label, from, via, to, successId }: Transition): Promise<void> {
    this.enter(via, id, label);
    try {
      await this.steps[label]();
      this.enter(to, successId, 'transition_success');
    } catch (error) {
      this.enter(label === 'shutdown' ? to : from, successId + 1, 'transition_failure');
      throw error;
    }
  }

  private enter(state: State, id: number, label: string): void {
    const timestamp = BigInt(Math.round(this.ros.clock.date())) * 1_000_000n;
    const event = description(id, label, this.current, state);
    this.current = state;
    if (state === 'active') this.bond.form();
    else if (state !== 'deactivating') this.bond.break();
    this.events.publish(this.events.messageType.has('timestamp') ? { ...event, timestamp } : event);
  }
}
