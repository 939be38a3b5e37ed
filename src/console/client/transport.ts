import type { Task, TaskCommand, TaskFeedback, TaskResult, TaskTransport } from '../../mission/task.js';
import { messageOf } from '../../text/diagnostic.js';
import { SystemClock } from '../../tree/system-clock.js';
import { uuid } from '../../tree/uuid.js';
import { hasEnded, type MissionDetail, type MissionList } from '../protocol.js';
import { Connection, pause, RequestError } from './connection.js';

/** How to reach a host. */
export interface HttpTransportOptions {
  /** The host's token, if it has one. */
  readonly token?: string;
  /** The name of one of the host's executors. By default its first. */
  readonly executor?: string;
  /** How long the host may be out of reach before a command is FAILED. 30 s by default. */
  readonly timeoutMs?: number;
}

const RETRY_MS = 250;
const ATTEMPT_MS = 10_000;

interface Sent {
  readonly id: string;
  readonly onFeedback?: (feedback: TaskFeedback) => void;
  readonly resolve: (result: TaskResult) => void;
  lastFeedback?: string;
}

class HttpTransport implements TaskTransport {
  readonly clock = new SystemClock();
  /** The commands that the host has taken and that have no result yet, oldest first. */
  private readonly open = new Set<Sent>();
  private readonly timeoutMs: number;
  /** Commands go one after another, so that they arrive in the order they were given. */
  private sending: Promise<unknown> = Promise.resolve();
  private stream: AbortController | undefined;
  private latest: MissionList = { missions: [], queued: 0, blocked: [] };
  private unread: MissionList | undefined;
  private reading = false;

  constructor(
    private readonly connection: Connection,
    private readonly options: HttpTransportOptions,
  ) {
    this.timeoutMs = options.timeoutMs ?? 30_000;
    if (!(this.timeoutMs >= 0)) throw new RangeError(`timeoutMs is ${this.timeoutMs}. It must be 0 or more.`);
  }

  /** Rejects if the host answers and refuses the token. */
  async waitForServer(timeoutMs = Infinity): Promise<boolean> {
    try {
      await this.persist('GET', 'health', undefined, timeoutMs);
      return true;
    } catch (error) {
      if (error instanceof RequestError && error.isPassing) return false;
      throw error;
    }
  }

  submit(command: TaskCommand, onFeedback?: Sent['onFeedback']): Task {
    const { id = uuid() } = command;
    let resolve!: Sent['resolve'];
    const result = new Promise<TaskResult>((settle) => {
      resolve = settle;
    });
    const sent: Sent = { id, onFeedback, resolve };
    let isCanceled = false;
    const sending = this.sending.then(() => this.send(sent, command, () => isCanceled));
    this.sending = sending;
    const cancel = (): void => {
      isCanceled = true;
      void sending.then(() => this.cancel(sent));
    };
    return { id, result, cancel };
  }

  private async send(sent: Sent, command: TaskCommand, isCanceled: () => boolean): Promise<void> {
    const canceled = () => sent.resolve({ status: 'CANCELED', reason: 'canceled', elapsedMs: 0, blackboard: {} });
    try {
      if (isCanceled()) return canceled();
      if (typeof command.missionPlan === 'object') throw new TypeError('Over HTTP a missionPlan is XML text.');
      const body = { ...command, id: sent.id, executor: this.options.executor };
      const mission = await this.persist<MissionDetail>('POST', 'api/missions', body, this.timeoutMs, isCanceled);
      this.open.add(sent);
      if (this.settle(sent, mission)) return;
      // An open stream may have told of its end before this answer came.
      if (this.stream) void this.take(this.latest);
      else this.listen();
    } catch (error) {
      const isUnsent = error instanceof RequestError && error.isPassing && !error.mayHaveArrived;
      if (isUnsent && isCanceled()) canceled();
      else sent.resolve(this.failed(error));
    }
  }

  private async cancel(sent: Sent): Promise<void> {
    if (!this.open.has(sent)) return;
    await this.persist('POST', `api/missions/${sent.id}/cancel`, undefined, this.timeoutMs).catch((error) =>
      this.lose([sent], error),
    );
  }

  /** Tries again while the host is out of reach. Every request that goes through here does no harm twice. */
  private async persist<Answer>(
    method: string,
    path: string,
    body: unknown,
    timeoutMs: number,
    givesUp = () => false,
  ): Promise<Answer> {
    const deadline = performance.now() + timeoutMs;
    let mayHaveArrived = false;
    for (;;) {
      try {
        const left = Math.max(deadline - performance.now(), RETRY_MS);
        return await this.connection.call<Answer>(method, path, body, { timeoutMs: Math.min(left, ATTEMPT_MS) });
      } catch (error) {
        if (!(error instanceof RequestError && error.isPassing)) throw error;
        mayHaveArrived ||= error.mayHaveArrived;
        const isOver = performance.now() + RETRY_MS > deadline || (givesUp() && !mayHaveArrived);
        if (isOver) throw new RequestError(error.status, error.diagnostics, mayHaveArrived);
        await pause(RETRY_MS);
      }
    }
  }

  private listen(): void {
    this.stream = new AbortController();
    let lostAt: number | undefined;
    void this.connection.follow({
      topics: ['missions'],
      signal: this.stream.signal,
      onTopic: (_, list) => this.take(list as MissionList),
      onLink: (error) => {
        lostAt = error && (lostAt ?? performance.now());
        if (error && (!error.isPassing || performance.now() - (lostAt ?? 0) >= this.timeoutMs))
          this.lose(this.open, error);
      },
    });
  }

  /** Asks for the result of each command that the list no longer shows as under way. */
  private async take(list: MissionList): Promise<void> {
    this.latest = list;
    this.unread = list;
    if (this.reading) return;
    this.reading = true;
    for (let next: MissionList | undefined = list; next; next = this.unread) {
      this.unread = undefined;
      const listed = new Map(next.missions.map((mission) => [mission.id, mission]));
      // The list has only the head of a long queue. Once one command is found behind that, so are the later ones.
      let isBehind = false;
      for (const sent of this.open) {
        const mission = listed.get(sent.id);
        if (mission && !hasEnded(mission)) this.settle(sent, mission);
        else if (mission || !isBehind) isBehind = (await this.ask(sent)) === 'QUEUED' || isBehind;
      }
    }
    this.reading = false;
  }

  private async ask(sent: Sent): Promise<MissionDetail['status'] | undefined> {
    try {
      const mission = await this.persist<MissionDetail>('GET', `api/missions/${sent.id}`, undefined, this.timeoutMs);
      this.settle(sent, mission);
      return mission.status;
    } catch (error) {
      this.lose([sent], error);
      return undefined;
    }
  }

  /** Gives whether the command has ended. */
  private settle(sent: Sent, { status, result, running, elapsedMs }: MissionDetail): boolean {
    if (result) this.finish(sent, result);
    else if (status === 'INTERRUPTED')
      this.finish(sent, this.failure('interrupted', 'The host ended during the mission, and has not resumed it.'));
    else if (running.length > 0 && JSON.stringify(running) !== sent.lastFeedback) {
      sent.lastFeedback = JSON.stringify(running);
      sent.onFeedback?.({ elapsedMs, running });
    }
    return !this.open.has(sent);
  }

  private finish(sent: Sent, result: TaskResult): void {
    this.open.delete(sent);
    sent.resolve(result);
    if (this.open.size > 0) return;
    this.stream?.abort();
    this.stream = undefined;
  }

  private lose(lost: Iterable<Sent>, error: unknown): void {
    const message = `The host was lost, and the mission may still be running: ${messageOf(error)}`;
    for (const sent of [...lost]) this.finish(sent, this.failure('unknown-outcome', message));
  }

  private failed(error: unknown): TaskResult {
    if (!(error instanceof RequestError)) return this.failure('bad-command', messageOf(error));
    const { status, diagnostics, mayHaveArrived, message } = error;
    if (status === 422) return { status: 'FAILED', reason: message, diagnostics, elapsedMs: 0, blackboard: {} };
    if (mayHaveArrived) return this.failure('unknown-outcome', `The command may have arrived: ${message}`);
    return this.failure(diagnostics[0].code, diagnostics[0].message);
  }

  private failure(code: string, message: string): TaskResult {
    const failure = { code, message, node: '', position: { file: this.connection.url, line: 1, column: 1 } };
    return { status: 'FAILED', reason: message, failure, elapsedMs: 0, blackboard: {} };
  }
}

/**
 * Lets a `TaskClient` direct a host over HTTP, from Node or a browser. It retries, and a retry never starts a second
 * mission. If the host stays out of reach the result is FAILED, with the code `unknown-outcome` if the mission may be running.
 */
export function httpTransport(url: string, options: HttpTransportOptions = {}): TaskTransport {
  return new HttpTransport(new Connection(url, options.token), options);
}
