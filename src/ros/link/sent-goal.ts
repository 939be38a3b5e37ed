import { messageOf } from '../../text/diagnostic.js';
import type { Timer } from '../../tree/clock.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { ActionLink, CancelAnswer, GoalOutcome } from '../driver.js';
import type { RosMessage } from '../messages/layout.js';
import type { Session } from './session.js';

/** How often the server of a running goal is looked for, and a cancel that it has not taken is sent again. */
const WATCH_MS = 250;

/** A server that leaves just after its last result is missed once, while that result is still on its way. */
const MISSES_UNTIL_LOST = 2;

/**
 * Goals and cancels travel on different topics, so a cancel can overtake its goal. A goal that was never acknowledged
 * is gone only when its server has denied knowing it for this long.
 */
const DENIAL_MS = 1000;

/** How long a halted goal that moves nothing is waited for. */
const HARMLESS_STOP_MS = 500;

export interface GoalRequest {
  readonly server: string;
  readonly id: string;
  readonly goal: RosMessage;
  readonly timeoutMs: number;
  readonly moves: boolean;
  readonly signal: AbortSignal | undefined;
  /** Called once the goal is known to be gone, which may be long after its outcome has settled. */
  readonly onGone: () => void;
}

/**
 * One goal, from its sending until its server has confirmed that it is gone.
 *
 * - A halt cancels it by its id, acknowledged or not: a server that stalls may run a goal whose acknowledgement is lost.
 *   The cancel is repeated until the server takes it, and the outcome waits for as long as the server lives.
 * - A server that does not acknowledge it in time, or vanishes, is given up, and the goal is canceled in the same way.
 *   If the server confirms that within the grace period, it is a plain failure, and else the outcome is unknown.
 */
export class SentGoal {
  readonly outcome: Promise<GoalOutcome>;
  /** Whether the caller has its outcome. */
  settled = false;
  /** Whether the goal was asked to stop. */
  stopping = false;
  private resolve!: (outcome: GoalOutcome) => void;
  private reject!: (error: unknown) => void;
  /** How far the server is known to have got with the goal. */
  private stage: 'sent' | 'accepted' | 'canceling' | 'gone' = 'sent';
  private trouble: ActionError | undefined;
  private deniedAt: number | undefined;
  private servers: string[];
  private misses = 0;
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
    link.send(id, goal).then(this.hearAnswer, this.linkFailed);
    this.servers = this.findServers();
    this.after(timeoutMs, () => {
      if (this.stage === 'sent') this.giveUp('server-slow', `did not acknowledge the goal within ${timeoutMs} ms`);
    });
    this.after(WATCH_MS, this.watch);
    signal?.addEventListener('abort', this.halt);
  }

  stop(): void {
    if (this.stopping) return;
    this.stopping = true;
    this.cancel();
  }

  /** Gives the caller its outcome now, and does nothing more about the goal. */
  abandon(why: string): void {
    this.failUnconfirmed(this.trouble ?? this.error('server-lost', why));
    this.finish();
  }

  private readonly halt = (): void => {
    this.stop();
    if (!this.request.moves) this.after(HARMLESS_STOP_MS, () => this.fail(this.request.signal?.reason));
  };

  private readonly linkFailed = (error: unknown): void => {
    if (this.stage !== 'gone') this.giveUp('server-lost', `could not be reached (${messageOf(error)})`);
  };

  private cancel(): void {
    if (this.link.isReady()) this.link.cancel(this.request.id).then(this.hearCancelAnswer, this.linkFailed);
  }

  private askForResult(): void {
    this.link.result(this.request.id).then(this.hearResult, this.linkFailed);
  }

  private readonly hearAnswer = (isAccepted: boolean): void => {
    if (this.stage !== 'sent') return;
    if (isAccepted) {
      this.stage = 'accepted';
      this.askForResult();
      if (this.stopping) this.cancel();
    } else {
      this.fail(this.error('goal-refused', 'refused the goal'));
      this.finish();
    }
  };

  private readonly hearCancelAnswer = (answer: CancelAnswer): void => {
    const { stage } = this;
    if (stage === 'gone') return;
    if (answer === 'unknown' && stage === 'sent') {
      this.hearDenial();
      return;
    }
    if (answer !== 'unknown') this.stage = answer === 'ending' ? 'canceling' : 'accepted';
    // An earlier request for the result may have been lost, or have gone to a server that is no more.
    if (stage === 'sent' || answer === 'unknown' || (this.trouble && answer === 'ending')) this.askForResult();
  };

  private hearDenial(): void {
    const now = this.session.driver.wall.now();
    this.deniedAt ??= now;
    if (!this.trouble || now - this.deniedAt < DENIAL_MS) return;
    // If it is the server that the goal was sent to, the goal has never run.
    if (this.misses === 0) this.fail(this.trouble);
    this.abandon('does not know the goal');
  }

  private readonly hearResult = (outcome: GoalOutcome | undefined): void => {
    if (!outcome) {
      // A server that was restarted has not stopped the robot, whatever the one before it had told it to do.
      this.abandon('no longer knows the goal');
      return;
    }
    if (this.trouble && outcome.status === 'canceled') this.fail(this.trouble);
    this.settled = true;
    this.resolve(outcome);
    this.finish();
  };

  private readonly watch = (): void => {
    const servers = this.findServers();
    if (this.servers.length === 0) this.servers = servers;
    const isAlive = this.link.isReady() && servers.some((server) => this.servers.includes(server));
    // What was said while the link was down may have been lost, in either direction.
    if (isAlive && this.misses > 0 && this.stage !== 'sent') this.askForResult();
    if (!this.link.isReady()) this.deniedAt = undefined;
    this.misses = isAlive ? 0 : this.misses + 1;
    this.after(WATCH_MS, this.watch);
    if (this.stopping && (this.trouble || this.stage !== 'canceling')) this.cancel();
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
    if (this.stage === 'gone') return;
    this.stage = 'gone';
    for (const timer of this.timers) timer.cancel();
    this.request.signal?.removeEventListener('abort', this.halt);
    this.request.onGone();
  }
}
