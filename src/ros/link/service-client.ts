import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { ServiceLink } from '../driver.js';
import type { Message } from '../messages/layout.js';
import { MessageType } from '../messages/message-type.js';
import { type CallOptions, Client } from './client.js';
import type { Session } from './session.js';

/** Calls one ROS service. `ros.service` makes it. */
export class ServiceClient<Response = Message> extends Client<ServiceLink> {
  /** @internal */
  protected readonly link: ServiceLink;
  /** @internal */
  readonly requestType: MessageType;
  private readonly responseType: MessageType;
  private readonly pending = new Set<(why: string) => void>();

  /** @internal */
  constructor(session: Session, name: string, type: string) {
    super(session, name, type);
    this.requestType = new MessageType(`${type}_Request`, session.driver.layoutOf);
    this.responseType = new MessageType(`${type}_Response`, session.driver.layoutOf);
    this.link = session.driver.serviceClient(type, name);
  }

  /**
   * Gives the response, or fails with `bad-message`, `server-absent` or `server-slow`. A service cannot be canceled, so
   * a call that `moves` waits for its response even after an abort.
   */
  async call(request: Message = {}, options: CallOptions = {}): Promise<Response> {
    const { signal, timeoutMs = this.session.serverTimeoutMs, moves = false } = options;
    const encoded = this.requestType.encode(request);
    await this.findServer(timeoutMs, signal);
    const forget = new AbortController();
    const response = new Promise<Message>((resolve, reject) => {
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
