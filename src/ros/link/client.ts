import { ActionError } from '../../tree/failure.js';
import type { Closable } from '../driver.js';
import type { Session } from './session.js';
import { waitUntil } from './wait-until.js';

/** How to send a goal or call a service. */
export interface CallOptions {
  readonly signal?: AbortSignal;
  /** How long the server may take to appear, and then to answer. It never limits how long an accepted goal takes. */
  readonly timeoutMs?: number;
  /**
   * Whether the request may set something in motion. If so, losing track of it is an unknown outcome, and else a plain
   * failure. True by default for an action, and false for a service.
   */
  readonly moves?: boolean;
}

/** What the clients of actions and of services have in common: finding their server. */
export abstract class Client<Link extends Closable & { isReady(): boolean }> {
  /** @internal */
  protected abstract readonly link: Link;
  private readonly createdAt: number;

  /** @internal */
  constructor(
    /** @internal */
    protected readonly session: Session,
    /** The full name of the action or service. */
    readonly name: string,
    readonly type: string,
  ) {
    this.createdAt = session.driver.wall.now();
  }

  /** Whether the server could be reached in that time. By default there is no limit. */
  async waitForServer(timeoutMs = Infinity, signal?: AbortSignal): Promise<boolean> {
    const { session } = this;
    const found = await waitUntil(() => session.closing || this.link.isReady(), session.driver.wall, timeoutMs, signal);
    return found && !session.closing;
  }

  /** @internal A request that is sent while there is no server is lost, even if one appears later. */
  async findServer(timeoutMs: number, signal?: AbortSignal): Promise<void> {
    const { driver, discoveryMs } = this.session;
    const limit = Math.round(Math.max(timeoutMs, this.createdAt + discoveryMs - driver.wall.now()));
    const found = await this.waitForServer(limit, signal);
    signal?.throwIfAborted();
    if (this.session.closing) throw new ActionError('ros-closed', `The ROS node ${driver.name} is closed.`);
    if (found) return;
    const message = `No server for ${this.name} (${this.type}) appeared within ${limit} ms. Is it running, in that namespace?`;
    throw new ActionError('server-absent', message, { server: this.name });
  }
}
