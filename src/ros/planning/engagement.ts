import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import { waitUntil } from '../link/wait-until.js';
import type { RosNode } from '../ros-node.js';
import { HUB, Hub, type HubMessage, labelOf, type Step } from './hub.js';

/** How often the performer is looked for. */
const WATCH_MS = 250;

/** How long a canceled performer that has no heartbeat must give no feedback, to count as stopped. */
const QUIET_MS = 1000;

/** One performer at work on one step. */
export class Engagement {
  private readonly hub: Hub;
  private identities: string[];
  private heardAt = 0;
  private finish: HubMessage | undefined;
  private wake = (): void => {};

  constructor(
    private readonly ros: RosNode,
    private readonly step: Step,
    private readonly performer: string,
  ) {
    this.hub = Hub.of(ros);
    this.identities = this.hub.identitiesOf(performer);
  }

  /** Gives whether the message was its performer's feedback. */
  hear(message: HubMessage): boolean {
    if (message.node_id !== this.performer) return false;
    if (message.type === HUB.feedback) this.heardAt = this.hub.now;
    if (message.type === HUB.finish) {
      this.finish = message;
      this.wake();
    }
    return message.type === HUB.feedback;
  }

  /** Settles when the performer has finished, or after an abort when it has stopped. */
  async outcome(signal: AbortSignal): Promise<void> {
    const wake = (): void => this.wake();
    signal.addEventListener('abort', wake);
    try {
      while (!this.finish && !signal.aborted) await this.pause();
    } finally {
      signal.removeEventListener('abort', wake);
    }
    if (!this.finish) await this.stop();
    signal.throwIfAborted();
    if (this.finish?.success) return;
    const why = this.finish?.status ? `: ${this.finish.status}` : '.';
    throw new ActionError('performer-failed', `${this.performer} did not succeed${why}`, { performer: this.performer });
  }

  /** A cancel gets no answer. The performer has stopped when its heartbeat says so, or with none when it falls silent. */
  async stop(): Promise<void> {
    const { hub, performer } = this;
    const canceledAt = hub.now;
    hub.send(HUB.cancel, this.step, performer);
    const hasStopped = (): boolean => {
      if (this.finish) return true;
      this.throwIfLost();
      const beat = hub.heartbeats.get(performer);
      return beat ? beat.at > canceledAt && !beat.isRunning : hub.now - Math.max(this.heardAt, canceledAt) >= QUIET_MS;
    };
    await waitUntil(hasStopped, this.ros.session.driver.wall, Infinity);
  }

  private async pause(): Promise<void> {
    this.throwIfLost();
    await new Promise<void>((resolve) => {
      const timer = this.ros.session.driver.wall.setTimer(WATCH_MS, resolve);
      this.wake = () => {
        timer.cancel();
        resolve();
      };
    });
  }

  private throwIfLost(): void {
    const { hub, performer, step, ros } = this;
    const identities = ros.session.closing ? [] : hub.identitiesOf(performer);
    if (this.identities.length === 0) this.identities = identities;
    const isThere = this.identities.length === 0 || identities.some((identity) => this.identities.includes(identity));
    if (isThere && !ros.session.closing) return;
    hub.send(HUB.cancel, step, performer);
    const message = `${performer} vanished while it carried out ${labelOf(step)}, so the robot may still be moving.`;
    throw new UnknownOutcomeError(message, { performer, cause: 'server-lost' });
  }
}
