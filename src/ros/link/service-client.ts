import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { ServiceLink } from '../driver.js';
import type { RosMessage } from '../messages/layout.js';
import { MessageType } from '../messages/message-type.js';
import type { RosCallOptions } from './call-options.js';
import { ServerSearch } from './server-search.js';
import type { Session } from './session.js';

/** Calls one ROS service. `ros.service` makes it. */
export class ServiceClient<Response = RosMessage> {
  /** @internal */
  readonly server: ServerSearch;
  private readonly link: ServiceLink;
  /** @internal */
  readonly requestType: MessageType;
  private readonly responseType: MessageType;
  private readonly pending = new Set<(why: string) => void>();

  /** @internal */
  constructor(
    private readonly session: Session,
    /** The service's full name. */
    readonly name: string,
    /** In full, such as `std_srvs/srv/Trigger`. */
    readonly type: string,
  ) {
    this.requestType = new MessageType(`${type}_Request`, session.driver.layoutOf);
    this.responseType = new MessageType(`${type}_Response`, session.driver.layoutOf);
    this.link = session.driver.serviceClient(type, name);
    this.server = new ServerSearch(session, this, this.link);
  }

  /** Whether the server could be reached in that time. By default there is no limit. */
  waitForServer(timeoutMs = Infinity, signal?: AbortSignal): Promise<boolean> {
    return this.server.wait(timeoutMs, signal);
  }

  /**
   * Gives the response, or fails with `bad-message`, `server-absent` or `server-slow`. A service cannot be canceled, so
   * a call that `moves` waits for its response even after an abort.
   */
  async call(request: RosMessage = {}, options: RosCallOptions = {}): Promise<Response> {
    const { signal, timeoutMs = this.session.serverTimeoutMs, moves = false } = options;
    const encoded = this.requestType.encode(request);
    await this.server.need(timeoutMs, signal);
    const forget = new AbortController();
    const response = new Promise<RosMessage>((resolve, reject) => {
      const giveUp = (why: string): void => {
        const details = { server: this.name, cause: 'server-slow' };
        if (moves) reject(new UnknownOutcomeError(`${this.name} ${why}, and may yet carry the request out.`, details));
        else reject(new ActionError('server-slow', `${this.name} ${why}.`, { server: this.name }));
      };
      const timer = this.session.driver.wall.setTimer(timeoutMs, () => giveUp(`did not answer within ${timeoutMs} ms`));
      const abort = (): void => reject(signal?.reason);
      this.pending.add(giveUp);
      if (!moves) signal?.addEventListener('abort', abort);
      forget.signal.addEventListener('abort', () => {
        timer.cancel();
        this.pending.delete(giveUp);
        signal?.removeEventListener('abort', abort);
      });
      this.link.request(encoded, forget.signal).then(resolve, reject);
    });
    return this.responseType.decode(await response.finally(() => forget.abort(null))) as Response;
  }

  /** @internal */
  close(): void {
    for (const giveUp of this.pending) giveUp('had not answered when the node was closed');
    this.link.close();
  }
}
