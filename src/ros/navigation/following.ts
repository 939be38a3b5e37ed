import type { FollowRequest, PathFollowing } from '../../navigation/mobile-base.js';
import { UnknownOutcomeError } from '../../tree/failure.js';

/**
 * Follows a path through goals that replace one another. Nav2's controller takes a new goal with no cancel, and aborts
 * the old one. Only the latest goal's end is the result, but that waits until every earlier one has ended too: a server
 * that refused the new goal, or that runs goals side by side, is still driving the old path.
 */
export class Following implements PathFollowing {
  readonly done: Promise<void>;
  private readonly controller = new AbortController();
  private readonly running = new Set<Promise<void>>();
  private latest: Promise<void>;
  private unknown: UnknownOutcomeError | undefined;
  private isWaiting = true;
  private next: FollowRequest | undefined;

  /** `send` calls `onSent` once the goal is on its way. */
  constructor(
    first: FollowRequest,
    private readonly send: (request: FollowRequest, signal: AbortSignal, onSent: () => void) => Promise<void>,
    signal: AbortSignal,
  ) {
    const halt = (): void => this.controller.abort(signal.reason);
    if (signal.aborted) halt();
    signal.addEventListener('abort', halt);
    this.latest = this.start(first);
    this.done = this.outcome().finally(() => signal.removeEventListener('abort', halt));
  }

  replace(request: FollowRequest): void {
    if (this.controller.signal.aborted) return;
    // Goals that waited for their server side by side could overtake one another.
    if (this.isWaiting) this.next = request;
    else this.latest = this.start(request);
  }

  private start(request: FollowRequest): Promise<void> {
    this.isWaiting = true;
    const goal = this.send(request, this.controller.signal, () => {
      const { next } = this;
      this.isWaiting = false;
      this.next = undefined;
      if (next) queueMicrotask(() => this.replace(next));
    });
    const ended = goal
      .catch((error) => {
        if (!(error instanceof UnknownOutcomeError)) return;
        this.unknown ??= error;
        this.controller.abort(error);
      })
      .finally(() => this.running.delete(ended));
    this.running.add(ended);
    return goal;
  }

  private async outcome(): Promise<void> {
    for (let awaited: unknown; awaited !== this.latest; await Promise.allSettled([awaited])) awaited = this.latest;
    this.controller.abort();
    await Promise.all(this.running);
    if (this.unknown) throw this.unknown;
    return this.latest;
  }
}
