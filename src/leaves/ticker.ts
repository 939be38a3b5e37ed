import { ActionError, type Child, type Status, type TickContext } from '../index.js';
import type { Call } from './call.js';
import type { RemoteNode } from './remote-node.js';

/** How long the executor's thread waits for a guard. */
export const GUARD_MS = 1000;

type Context = TickContext & { readonly children?: readonly Child[] };

/** Whether a RUNNING from this node could make a reactive control halt the branch that it guards. */
function isGuard({ node, previous, isRechecked }: Context): boolean {
  if (previous === 'RUNNING') return false;
  if (isRechecked) return true;
  // A C++ control does not say whether it is reactive.
  const siblings = node.parent?.children ?? [];
  for (let i = siblings.length - 1; i >= 0 && siblings[i] !== node; i--)
    if (siblings[i].status === 'RUNNING') return true;
  return false;
}

/**
 * Ticks a node in the child. One that does not answer at once is RUNNING until it has, so that other missions go on.
 *
 * BehaviorTree.CPP would not look at the guards above such a node until it had returned, and the child cannot either.
 * So those repeat their last answer meanwhile. Nothing new is asked of the child under a repeated answer.
 */
export class Ticker {
  hasTicked = false;
  private isFresh = false;
  private last: Status | undefined = undefined;
  private lastIn = -1;
  private awaited: Call | undefined = undefined;
  private lateReplyAt = Infinity;

  constructor(readonly remote: RemoteNode) {}

  tick(context: Context): Status {
    const { remote } = this;
    const { link, announced } = remote;
    const { tick } = link;
    const guards = isGuard(context);
    this.hasTicked = true;
    if (context.previous === 'IDLE') this.isFresh = true;
    // An answer that has waited through a pause says nothing about now.
    if (remote.call?.reply && announced.kind === 'condition' && performance.now() - this.lateReplyAt > GUARD_MS)
      remote.call = undefined;

    if (!remote.call) {
      if (guards && this.last && this.lastIn === tick - 1 && link.isStalled) {
        link.repeatedIn = this.lastIn = tick;
        return this.last;
      }
      if (!guards && link.repeatedIn === tick) return context.wakeOnBeat();
      remote.sendTick(context, context.inputs, this.isFresh);
      this.isFresh = false;
    }

    const waitMs = guards ? (announced.timeoutMs ?? GUARD_MS) : undefined;
    const status = this.follow(context, waitMs);
    if (status === undefined) return this.awaitReply(context, waitMs);
    this.last = status === 'RUNNING' ? undefined : status;
    this.lastIn = tick;
    if (status !== 'RUNNING') return status;
    link.keepPace(context.clock);
    return context.wakeOnBeat();
  }

  halt(): Promise<void> | undefined {
    this.last = undefined;
    this.lastIn = this.remote.link.tick;
    return this.remote.halt();
  }

  /** Takes replies, and does what a control asks of its children, until there is a status or a reply is late. */
  private follow({ children = [] }: Context, waitMs: number | undefined): Status | undefined {
    for (let reply = this.remote.takeReply(waitMs); reply; reply = this.remote.takeReply(waitMs)) {
      if (reply.reset) for (const index of reply.reset) children[index].halt();
      if (reply.status) return reply.status;
      if (reply.tick === undefined) throw new TypeError('Its process sent a reply with no status.');
      this.remote.sendAnswer(children[reply.tick].tick());
    }
    return undefined;
  }

  private awaitReply(context: Context, waitedMs: number | undefined): 'RUNNING' {
    const { call, link, announced } = this.remote;
    if (waitedMs && this.last && announced.kind === 'condition') {
      const { command, busyWith } = link.connection;
      const message = `It guards a running branch, and gave no answer in ${waitedMs} ms`;
      throw new ActionError('no-answer', `${message}: ${command.label} is busy with ${busyWith?.spec.subject}.`);
    }
    if (call && call !== this.awaited) {
      this.awaited = call;
      this.lateReplyAt = Infinity;
      void context.clock.hold(call.over).then(() => {
        this.lateReplyAt = performance.now();
        link.noteLateReply();
        context.wake();
      });
    }
    return context.waitForWake();
  }
}
