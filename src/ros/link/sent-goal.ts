import { messageOf } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { AcceptedGoal, ActionLink, GoalOutcome } from '../driver.js';
import type { RosMessage } from '../messages/layout.js';
import type { Session } from './session.js';

/** How often the server of a running goal is looked for. */
const WATCH_MS = 250;

/** A server that leaves just after its last result is missed once, while that result is still on its way. */
const MISSES_UNTIL_LOST = 2;

/** How long after its outcome was called unknown a goal is still canceled, should its server come back. */
const ORPHAN_MS = 600_000;

/** How long a halted goal that moves nothing is waited for. */
const HARMLESS_STOP_MS = 500;

export interface GoalRequest {
  readonly server: string;
  readonly id: string;
  readonly goal: RosMessage;
  readonly timeoutMs: number;
  readonly moves: boolean;
  readonly signal: AbortSignal | undefined;
  /** Called once nothing more will be done about the goal, which may be long after its outcome has settled. */
  readonly onDone: () => void;
}

/**
 * One goal, from its sending until it is known to have ended.
 *
 * - A halt cancels it once, as soon as it is accepted. The outcome then waits for the server, for as long as it lives.
 * - A server that does not acknowledge it in time, or vanishes, is given up. The goal is canceled at the first chance.
 *   If the server confirms that within the grace period, it is a plain failure, and else the outcome is unknown.
 */
export class SentGoal {
  readonly outcome: Promise<GoalOutcome>;
  /** Whether the caller has its outcome. */
  settled = false;
  /** Whether the goal was, or will be, asked to stop. */
  stopping = false;
  private resolve!: (outcome: GoalOutcome) => void;
  private reject!: (error: unknown) => void;
  private accepted: AcceptedGoal | undefined;
  private trouble: ActionError | undefined;
  private servers: string[];
  private misses = 0;
  private done = false;
  private readonly timers = new Set<Timer>();

  constructor(
    private readonly session: Session,
    private readonly link: ActionLink,
    private readonly request: GoalRequest,
  ) {
    const { id, goal, timeoutMs, signal } = request;
    this.outcome = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    link.send(id, goal).then((accepted) => this.hearAnswer(accepted), this.linkFailed);
    this.servers = this.findServers();
    this.after(timeoutMs, () => {
      if (!this.accepted) this.giveUp('server-slow', `did not acknowledge the goal within ${timeoutMs} ms`);
    });
    this.after(WATCH_MS, this.watch);
    signal?.addEventListener('abort', this.halt);
  }

  stop(): void {
    if (this.stopping) return;
    this.stopping = true;
    this.accepted?.cancel().catch(this.linkFailed);
  }

  /** Ends it here and now, whatever the server does. */
  abandon(why: string): void {
    this.failUnconfirmed(this.trouble ?? this.error('server-lost', why));
    this.finish();
  }

  private readonly halt = (): void => {
    this.stop();
    if (!this.request.moves) this.after(HARMLESS_STOP_MS, () => this.fail(this.request.signal?.reason));
  };

  private readonly linkFailed = (error: unknown): void => {
    if (!this.done) this.giveUp('server-lost', `could not be reached (${messageOf(error)})`);
  };

  private hearAnswer(accepted: AcceptedGoal | undefined): void {
    if (this.done) return;
    this.accepted = accepted;
    if (accepted) {
      this.askServer();
    } else {
      this.fail(this.error('goal-refused', 'refused the goal'));
      this.finish();
    }
  }

  private askServer(): void {
    this.accepted?.result().then((outcome) => this.hearResult(outcome), this.linkFailed);
    if (this.stopping) this.accepted?.cancel().catch(this.linkFailed);
  }

  private hearResult(outcome: GoalOutcome | undefined): void {
    if (!outcome) {
      this.abandon('no longer knows the goal');
      return;
    }
    if (this.trouble && outcome.status === 'canceled') this.fail(this.trouble);
    this.settled = true;
    this.resolve(outcome);
    this.finish();
  }

  private readonly watch = (): void => {
    const servers = this.findServers();
    if (this.servers.length === 0) this.servers = servers;
    const isAlive = this.link.isReady() && servers.some((server) => this.servers.includes(server));
    // What was said while the link was down may have been lost, in either direction.
    if (isAlive && this.misses > 0) this.askServer();
    this.misses = isAlive ? 0 : this.misses + 1;
    this.after(WATCH_MS, this.watch);
    if (this.misses === MISSES_UNTIL_LOST) this.giveUp('server-lost', 'vanished while the goal was under way');
  };

  /** A server that is restarted at once leaves the action available throughout, but its publishers are new ones. */
  private findServers(): string[] {
    return this.session.driver.publishersOf(`${this.request.server}/_action/status`).map(({ identity }) => identity);
  }

  private giveUp(code: string, what: string): void {
    if (this.trouble) return;
    const trouble = this.error(code, what);
    this.trouble = trouble;
    this.stop();
    this.after(this.request.moves ? this.session.graceMs : 0, () => this.failUnconfirmed(trouble));
    this.after(ORPHAN_MS, () => this.finish());
  }

  private failUnconfirmed(trouble: ActionError): void {
    const message = `${trouble.message} No cancel was confirmed, so the robot may still be moving.`;
    const details = { ...trouble.details, cause: trouble.code };
    this.fail(this.request.moves ? new UnknownOutcomeError(message, details) : trouble);
  }

  private fail(error: unknown): void {
    this.settled = true;
    this.reject(error);
  }

  private error(code: string, what: string): ActionError {
    const { server } = this.request;
    return new ActionError(code, `The server of ${server} ${what}.`, { server });
  }

  private after(delayMs: number, callback: () => void): void {
    const timer = this.session.driver.wall.setTimer(delayMs, () => {
      this.timers.delete(timer);
      callback();
    });
    this.timers.add(timer);
  }

  private finish(): void {
    if (this.done) return;
    this.done = true;
    for (const timer of this.timers) timer.cancel();
    this.request.signal?.removeEventListener('abort', this.halt);
    this.request.onDone();
  }
}
