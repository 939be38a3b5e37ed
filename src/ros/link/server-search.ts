import { ActionError } from '../../tree/failure.js';
import type { Session } from './session.js';
import { waitUntil } from './wait-until.js';

/** Finds the server of an action or a service. */
export class ServerSearch {
  private readonly createdAt: number;

  constructor(
    private readonly session: Session,
    private readonly client: { readonly name: string; readonly type: string },
    private readonly link: { isReady(): boolean },
  ) {
    this.createdAt = session.driver.wall.now();
  }

  async wait(timeoutMs: number, signal?: AbortSignal): Promise<boolean> {
    const { session } = this;
    const found = await waitUntil(() => session.closing || this.link.isReady(), session.driver.wall, timeoutMs, signal);
    return found && !session.closing;
  }

  /** A request that is sent while there is no server is lost, even if one appears later. So it throws without one. */
  async need(timeoutMs: number, signal?: AbortSignal): Promise<void> {
    const { driver, discoveryMs } = this.session;
    const { name, type } = this.client;
    const limit = Math.round(Math.max(timeoutMs, this.createdAt + discoveryMs - driver.wall.now()));
    const found = await this.wait(limit, signal);
    signal?.throwIfAborted();
    if (this.session.closing) throw new ActionError('ros-closed', `The ROS node ${driver.name} is closed.`);
    if (found) return;
    const message = `No server for ${name} (${type}) appeared within ${limit} ms. Is it running, in that namespace?`;
    throw new ActionError('server-absent', message, { server: name });
  }
}
