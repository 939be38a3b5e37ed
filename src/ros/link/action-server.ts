import type { GoalOutcome, IncomingGoal, Link } from '../driver.js';
import type { RosMessage } from '../messages/layout.js';
import { MessageType } from '../messages/message-type.js';
import type { Session } from './session.js';
import { waitUntil } from './wait-until.js';

/** A goal, as the code that carries it out sees it. */
export interface GoalContext {
  /** The goal's UUID. */
  readonly id: string;
  /** Aborts when a client cancels the goal, or the node closes. */
  readonly signal: AbortSignal;
  /** A message that does not fit is logged and dropped. */
  feedback(message: RosMessage): void;
  /** Call it before the first `await`, and the client hears that the goal is accepted only when this has settled. */
  acknowledgeAfter(work: Promise<unknown>): void;
}

export interface ActionHandler<Goal = RosMessage> {
  /** Whether to take the goal. By default all are taken. */
  accepts?(goal: Goal): boolean;
  /** A throw, or a result that does not fit, is logged and aborts the goal. */
  execute(goal: Goal, context: GoalContext): Promise<GoalOutcome>;
}

/** Serves one ROS action. Every cancel is accepted, and nothing that the handler does can end the process. */
export class ActionServer<Goal = RosMessage> {
  private readonly link: Link;
  private readonly goalType: MessageType;
  private readonly resultType: MessageType;
  private readonly feedbackType: MessageType;
  private readonly running = new Set<AbortController>();

  constructor(
    private readonly session: Session,
    private readonly name: string,
    type: string,
    private readonly handler: ActionHandler<Goal>,
  ) {
    const { driver } = session;
    this.goalType = new MessageType(`${type}_Goal`, driver.layoutOf);
    this.resultType = new MessageType(`${type}_Result`, driver.layoutOf);
    this.feedbackType = new MessageType(`${type}_Feedback`, driver.layoutOf);
    this.link = driver.actionServer(type, name, {
      accepts: (goal) => this.accepts(goal),
      execute: (incoming) => this.execute(incoming),
    });
  }

  /** Stops the goals that are running, and gives them the grace period. */
  async drain(): Promise<void> {
    for (const controller of this.running) controller.abort();
    await waitUntil(() => this.running.size === 0, this.session.driver.wall, this.session.graceMs);
  }

  close(): void {
    this.link.close();
  }

  private accepts(goal: RosMessage): boolean {
    try {
      return !this.session.closing && (this.handler.accepts?.(this.goalType.decode(goal) as Goal) ?? true);
    } catch (error) {
      this.session.report(this.name, error);
      return false;
    }
  }

  private async execute(incoming: IncomingGoal): Promise<GoalOutcome> {
    const controller = new AbortController();
    incoming.signal.addEventListener('abort', () => controller.abort());
    const feedback = (message: RosMessage): void => {
      try {
        if (this.running.has(controller)) incoming.feedback(this.feedbackType.encode(message));
      } catch (error) {
        this.session.report(`feedback of ${this.name}`, error);
      }
    };
    this.running.add(controller);
    try {
      const acknowledgeAfter = (work: Promise<unknown>) => incoming.acknowledgeAfter?.(work);
      const context = { id: incoming.id, signal: controller.signal, feedback, acknowledgeAfter };
      const { status, result } = await this.handler.execute(this.goalType.decode(incoming.goal) as Goal, context);
      return { status, result: this.resultType.encode(result) };
    } catch (error) {
      if (controller.signal.aborted && error === controller.signal.reason) return { status: 'canceled', result: {} };
      this.session.report(this.name, error);
      return { status: 'aborted', result: {} };
    } finally {
      this.running.delete(controller);
    }
  }
}
