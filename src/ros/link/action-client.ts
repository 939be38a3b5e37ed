import { ActionError } from '../../tree/failure.js';
import { uuid } from '../../tree/uuid.js';
import type { ActionLink, GoalOutcome } from '../driver.js';
import { isGoalId } from '../messages/goal-id.js';
import type { RosMessage } from '../messages/layout.js';
import { MessageType } from '../messages/message-type.js';
import type { RosCallOptions } from './call-options.js';
import { SentGoal } from './sent-goal.js';
import { ServerSearch } from './server-search.js';
import type { Session } from './session.js';
import { waitUntil } from './wait-until.js';

/** How to send a goal. */
export interface RosGoalOptions<Feedback = RosMessage> extends RosCallOptions {
  /** The goal's UUID. Pass the action's `context.id`, so that the goal can be canceled after a crash. */
  readonly id?: string;
  /** Never called after the outcome. */
  readonly onFeedback?: (feedback: Feedback) => void;
  /** @internal Called when the server has been found, and the goal is on its way. */
  readonly onSent?: () => void;
}

/** The failure for a goal that did not succeed, with the server's code and text if its result has the usual fields. */
export function goalFailure(server: string, { status, result }: GoalOutcome): ActionError {
  const details = { server, errorCode: result.error_code, result };
  if (status === 'canceled')
    return new ActionError('goal-canceled', `Someone else canceled the goal on ${server}.`, details);
  const code = result.error_code ? ` with error code ${result.error_code}` : '';
  const text = result.error_msg || result.error_string || result.error_message || result.message;
  const cause = typeof text === 'string' && text ? `: ${text}` : '.';
  return new ActionError('goal-aborted', `The server of ${server} aborted the goal${code}${cause}`, details);
}

/** Sends goals to one ROS action. `ros.action` makes it. */
export class ActionClient<Result = RosMessage, Feedback = RosMessage> {
  /** @internal */
  readonly server: ServerSearch;
  private readonly link: ActionLink;
  /** @internal */
  readonly goalType: MessageType;
  private readonly resultType: MessageType;
  private readonly feedbackType: MessageType;
  private readonly goals = new Map<string, { sent: SentGoal; onFeedback?: (feedback: Feedback) => void }>();

  /** @internal */
  constructor(
    private readonly session: Session,
    /** The action's full name. */
    readonly name: string,
    /** In full, such as `nav2_msgs/action/Spin`. */
    readonly type: string,
  ) {
    const { driver } = session;
    this.goalType = new MessageType(`${type}_Goal`, driver.layoutOf);
    this.resultType = new MessageType(`${type}_Result`, driver.layoutOf);
    this.feedbackType = new MessageType(`${type}_Feedback`, driver.layoutOf);
    this.link = driver.actionClient(type, name, (id, feedback) => this.passOnFeedback(id, feedback));
    this.server = new ServerSearch(session, this, this.link);
  }

  /** Whether the server could be reached in that time. By default there is no limit. */
  waitForServer(timeoutMs = Infinity, signal?: AbortSignal): Promise<boolean> {
    return this.server.wait(timeoutMs, signal);
  }

  /**
   * Gives the result of a goal that succeeds. An abort of the signal cancels the goal, and rejects with its reason once
   * the server has ended it. It fails like `send`, and with `goal-aborted` or `goal-canceled`.
   */
  async run(goal: RosMessage, options: RosGoalOptions<Feedback> = {}): Promise<Result> {
    const outcome = await this.send(goal, options);
    if (outcome.status === 'succeeded') return outcome.result;
    options.signal?.throwIfAborted();
    throw goalFailure(this.name, outcome as GoalOutcome);
  }

  /**
   * Gives the outcome of a goal, however its server ends it. Without one, it fails with `bad-message`, `server-absent`,
   * `goal-refused`, `server-slow` or `server-lost`, or with an `UnknownOutcomeError` if the goal may still be running.
   */
  async send(goal: RosMessage, options: RosGoalOptions<Feedback> = {}): Promise<GoalOutcome<Result>> {
    const { id = uuid(), signal, onFeedback, timeoutMs = this.session.serverTimeoutMs, moves = true } = options;
    const encoded = this.goalType.encode(goal);
    await this.server.need(timeoutMs, signal);
    signal?.throwIfAborted();
    if (!isGoalId(id) || this.goals.has(id)) throw new TypeError(`The id of a goal must be a new UUID, not "${id}".`);
    const onGone = (): void => void this.goals.delete(id);
    const request = { server: this.name, id, goal: encoded, timeoutMs, moves, signal, onGone };
    const sent = new SentGoal(this.session, this.link, request);
    this.goals.set(id, { sent, onFeedback });
    options.onSent?.();
    const { status, result } = await sent.outcome;
    return { status, result: this.resultType.decode(result) as Result };
  }

  /** @internal Whether a goal that was sent, and may have been given up, is not yet known to be gone. */
  get hasGoals(): boolean {
    return this.goals.size > 0;
  }

  /** @internal Cancels the goals that nobody has halted, and gives them the grace period. */
  async drain(): Promise<void> {
    const running = [...this.goals.values()].map(({ sent }) => sent).filter((sent) => !sent.stopping);
    for (const sent of running) sent.stop();
    await waitUntil(() => running.every((sent) => sent.settled), this.session.driver.wall, this.session.graceMs);
  }

  /** @internal */
  close(): void {
    for (const { sent } of this.goals.values()) sent.abandon('had not ended the goal when our node was closed');
    this.link.close();
  }

  private passOnFeedback(id: string, feedback: RosMessage): void {
    const goal = this.goals.get(id);
    try {
      if (goal && !goal.sent.settled) goal.onFeedback?.(this.feedbackType.decode(feedback) as Feedback);
    } catch (error) {
      this.session.report(`feedback of ${this.name}`, error);
    }
  }
}
