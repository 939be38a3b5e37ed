import { setTimeout as delay } from 'node:timers/promises';
import { ActionError, type NodeContext, type NodeInfo, UnknownOutcomeError } from '../index.js';
import type { Call } from './call.js';
import { BEAT_MS, type MissionLink } from './mission-link.js';
import { bindingsOf } from './ports.js';
import { type AnnouncedNode, describeError, type Reply, type ReportedError } from './protocol.js';
import type { SharedValues } from './shared-values.js';
import { decode } from './values.js';

/** For a constructor, a halt and the first tick of an action, which may be the whole action. */
const LONG_CALL_MS = 60_000;
const SHORT_CALL_MS = 5000;

type Values = Readonly<Record<string, unknown>>;

function errorFrom(error: ReportedError): ActionError {
  const { code = 'action-error', details } = error;
  const message = describeError(error);
  return code === 'unknown-outcome'
    ? new UnknownOutcomeError(message, details)
    : new ActionError(code, message, details);
}

/** One node of one mission, whose code is in the child. */
export class RemoteNode {
  /** Whether a tick runs it again although it has ended and nothing has reset it. */
  restarts = false;
  /** The call whose reply has not been taken. */
  call: Call | undefined = undefined;
  private readonly id: number;
  private readonly isAction: boolean;
  private readonly values: SharedValues;
  private context: NodeContext | undefined;
  private inputs: Values = {};
  /** Whether the child has it RUNNING, by its last reply. */
  private isRunning = false;

  constructor(
    readonly link: MissionLink,
    readonly announced: AnnouncedNode,
    private readonly node: NodeInfo,
    private readonly tickWaitMs: number,
  ) {
    this.id = link.addNode(node);
    this.isAction = ['sync', 'polled', 'async'].includes(announced.kind);
    const shared = link.program.announcement.blackboard && link.blackboardOf(node);
    this.values = shared?.values ?? link.share('ports', () => this.inputs, this.writeOutput);
    const { type, name, path, uid, children } = node;
    link.connection.post({
      subject: `the constructor of ${path}`,
      timeoutMs: announced.timeoutMs ?? LONG_CALL_MS,
      request: () => ({
        ...{ op: 'create', node: this.id, mission: link.id, type, name, path, uid },
        children: children.length > 0 ? children.map((child) => child.name) : undefined,
        ...(shared && { scope: shared.id, isRoot: shared.isRoot, ...bindingsOf(node, announced, shared.isRoot) }),
        values: shared?.values.takeChanges(),
      }),
      onReply: ({ error, writes, restarts = false }) => {
        if (writes) this.values.apply(writes);
        if (error) link.brokenBy ??= new ActionError('not-created', `${path} cannot be made: ${describeError(error)}`);
        this.restarts = restarts;
      },
    });
  }

  /** @param isFresh Whether its parent has made it IDLE since its last tick. */
  sendTick(context: NodeContext, inputs: Values, isFresh: boolean): void {
    this.context = context;
    this.inputs = inputs;
    const isStart = this.isAction && !this.isRunning;
    this.call = this.send(isStart ? LONG_CALL_MS : SHORT_CALL_MS, 'tick', isFresh || isStart ? true : undefined);
  }

  /** Tells a control how the child node that it asked for has answered. */
  sendAnswer(status: string): void {
    this.call = this.send(SHORT_CALL_MS, 'answer', undefined, status);
  }

  /**
   * The reply to its call, or undefined if that is late. Throws the node's error, or that the child has ended.
   *
   * @param waitMs How long to block the thread. By default a moment, and not at all for a child that is late already.
   */
  takeReply(waitMs?: number): Reply | undefined {
    const { call, link } = this;
    if (!call || !this.wait(call, waitMs)) return undefined;
    this.call = undefined;
    if (link.brokenBy && !this.isRunning) throw link.brokenBy;
    return this.replyOf(call);
  }

  /** Gives a promise if it has not stopped at once. That rejects, or this throws, if it may not have stopped at all. */
  halt(): Promise<void> | undefined {
    const { call } = this;
    this.call = undefined;
    if (call) this.link.connection.withdraw(call);
    if (!this.isRunning && call?.sentAt === undefined) return undefined;
    const halt = this.send(LONG_CALL_MS, 'halt');
    if (this.wait(halt) && this.hasStopped(halt, call)) return undefined;
    void this.context?.clock.hold(halt.over);
    return this.awaitStop(halt, call);
  }

  private async awaitStop(first: Call, cutShort: Call | undefined): Promise<void> {
    let halt = first;
    for (await halt.over; !this.hasStopped(halt, cutShort); await halt.over) {
      if (this.context) this.link.keepPace(this.context.clock);
      await delay(BEAT_MS, undefined, { ref: false });
      halt = this.send(LONG_CALL_MS, 'halt');
      this.wait(halt);
    }
  }

  private hasStopped(halt: Call, cutShort: Call | undefined): boolean {
    if (cutShort?.reply?.error?.code === 'unknown-outcome') throw errorFrom(cutShort.reply.error);
    if (!halt.reply && !this.isRunning && (!this.isAction || cutShort?.reply)) return true;
    return this.replyOf(halt, true).status !== 'RUNNING';
  }

  private wait(call: Call, waitMs?: number): boolean {
    const { connection } = this.link;
    const now = performance.now();
    return connection.wait(call, waitMs ? now + waitMs : (connection.busyWith?.sentAt ?? now) + this.tickWaitMs);
  }

  private replyOf({ reply, sentAt }: Call, hasBegun = this.isRunning || sentAt !== undefined): Reply {
    if (reply?.error) throw errorFrom(reply.error);
    if (reply) return reply;
    this.isRunning = false;
    const { command, ending } = this.link.connection;
    const message = `${command.label} ${ending}.`;
    const mayGoOn = this.isAction && hasBegun && !this.announced.pure;
    throw mayGoOn ? new UnknownOutcomeError(message) : new ActionError('process-ended', message);
  }

  private send(timeoutMs: number, op: string, fresh?: true, status?: string): Call {
    const { link, id, values } = this;
    const sendsValues = op !== 'halt' || values.kind === 'blackboard';
    return link.connection.call({
      subject: this.node.name,
      owner: link,
      timeoutMs: this.announced.timeoutMs ?? timeoutMs,
      // The queue may hold a start from before it was known that another node cannot be made.
      request: () =>
        link.brokenBy && !this.isRunning
          ? { op: 'ping' }
          : { op, node: id, fresh, status, values: sendsValues ? values.takeChanges() : undefined },
      onReply: this.onReply,
      onLine: this.onLine,
    });
  }

  private readonly onReply = ({ status, tick, reset, writes, logs, progress }: Reply): void => {
    const { length } = this.node.children;
    if ((tick ?? -1) >= length || reset?.some((index) => index >= length))
      throw new Error(`broke the protocol: it named a child that ${this.node.path} does not have`);
    const context = this.context as NodeContext;
    this.isRunning = status === 'RUNNING' || tick !== undefined;
    if (logs) for (const [level, message] of logs) context.log(level, message);
    if (progress) context.progress(decode(progress, this.link) as Values);
    if (writes) this.values.apply(writes);
  };

  private readonly onLine = (line: string): void => this.context?.log('info', line);

  private readonly writeOutput = (port: string, value: unknown): void => {
    if (this.context) (this.context.outputs as Record<string, unknown>)[port] = value;
  };
}
