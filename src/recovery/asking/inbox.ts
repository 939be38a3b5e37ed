import { Emitter } from '../../mission/emitter.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import type { Clock } from '../../tree/clock.js';
import type { InboxItem, Question } from './inbox-item.js';
import { readReply } from './read-reply.js';

/** What an inbox emits. */
export interface InboxEvents {
  open: InboxItem;
  /** An item is `withdrawn` by a halt, a cancel or a pause. */
  close: {
    readonly item: InboxItem;
    readonly outcome: 'answered' | 'timeout' | 'withdrawn';
    readonly answer?: unknown;
  };
}

interface Waiting {
  readonly signal: AbortSignal;
  readonly clock: Clock;
  readonly timeoutMs: number;
}

/** What waits for people, from all missions of an executor. Terminals, consoles and ROS all answer through it. */
export class Inbox extends Emitter<InboxEvents> {
  private readonly open = new Map<string, { readonly item: InboxItem; accept(answer: unknown): void }>();

  /** @internal `confine` throws if a client may not give these values to the mission with this id. */
  constructor(private readonly confine: (missionId: string, values: unknown) => void = () => {}) {
    super();
  }

  /** The open items, the oldest first. */
  list(): InboxItem[] {
    return [...this.open.values()].map(({ item }) => item);
  }

  /** @throws InputError `not-open` if no such item waits, or `bad-answer`, and then the item stays open. */
  answer(id: string, answer: unknown): void {
    this.take(id, answer, () => {});
  }

  /** The same for an answer that came over a network. It cannot lead its mission to a file outside the owner's folders. */
  answerFromClient(id: string, answer: unknown): void {
    this.take(id, answer, ({ kind, missionId }, reply) => {
      this.confine(missionId, kind === 'text' ? reply : (reply as { set?: unknown }).set);
    });
  }

  private take(id: string, answer: unknown, vet: (item: InboxItem, reply: unknown) => void): void {
    const waiting = this.open.get(id);
    const place = { file: 'answer' };
    if (!waiting) throw InputError.at(place, 'not-open', 'It was answered or withdrawn, or its time ran out.');
    let reply: unknown;
    try {
      reply = readReply(waiting.item, answer);
    } catch (error) {
      throw InputError.at(place, 'bad-answer', messageOf(error));
    }
    vet(waiting.item, reply);
    waiting.accept(reply);
  }

  /** @internal Gives the answer, or undefined when the time is up. Rejects when the signal aborts. */
  ask(question: Question, { signal, clock, timeoutMs }: Waiting): Promise<unknown> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const askedAt = clock.date();
      const isLimited = timeoutMs < Infinity;
      const item = { ...question, askedAt, ...(isLimited && { expiresAt: askedAt + timeoutMs }) };
      const close = (outcome: InboxEvents['close']['outcome'], answer?: unknown): void => {
        this.open.delete(item.id);
        timer?.cancel();
        signal.removeEventListener('abort', withdraw);
        if (outcome === 'withdrawn') reject(signal.reason);
        else resolve(answer);
        this.emit('close', { item, outcome, answer });
      };
      const withdraw = (): void => close('withdrawn');
      const timer = isLimited ? clock.setTimer(timeoutMs, () => close('timeout')) : undefined;
      signal.addEventListener('abort', withdraw);
      this.open.set(item.id, { item, accept: (answer) => close('answered', answer) });
      this.emit('open', item);
    });
  }
}
