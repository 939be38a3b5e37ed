import type { Timer } from '../tree/clock.js';
import { Emitter } from './emitter.js';
import type { Task, TaskCommand, TaskFeedback, TaskResult, TaskTransport } from './task.js';

/** What `waitForResult` gives while there is no result. */
export interface StillRunning {
  readonly status: 'RUNNING';
  readonly reason?: undefined;
}

/** What a task client emits. `id` is the one that `sendCommand` gave. */
export interface TaskClientEvents {
  feedback: TaskFeedback & { readonly id: string };
  result: TaskResult & { readonly id: string };
}

/** Sends missions to an executor and waits for their results, with the calls of Nav2's first task client. */
export class TaskClient extends Emitter<TaskClientEvents> {
  private readonly unfinished = new Set<Task>();
  private readonly waiters = new Set<(result: TaskResult) => void>();
  private latest: Task | undefined;
  private latestResult: TaskResult | undefined;

  constructor(private readonly transport: TaskTransport) {
    super();
  }

  /** Whether the executor could be reached in that time. By default there is no limit. */
  waitForServer(timeoutMs?: number): Promise<boolean> {
    return this.transport.waitForServer(timeoutMs);
  }

  /** Sends a command and gives its id. An executor in this process has stored it by then. A mistake in it shows as a FAILED result. */
  async sendCommand(command: TaskCommand): Promise<string> {
    const task = this.transport.submit(command, (feedback) => this.emit('feedback', { ...feedback, id: task.id }));
    this.latest = task;
    this.latestResult = undefined;
    this.unfinished.add(task);
    task.result.then((result) => this.receive(task, result));
    await task.accepted;
    return task.id;
  }

  /** The result of the latest command, or RUNNING if there is none within that time. By default there is no limit. */
  waitForResult(): Promise<TaskResult>;
  waitForResult(timeoutMs: number): Promise<TaskResult | StillRunning>;
  waitForResult(timeoutMs = Infinity): Promise<TaskResult | StillRunning> {
    if (Number.isNaN(timeoutMs)) throw new RangeError('timeoutMs is NaN. Give a number of milliseconds, or none.');
    if (this.latestResult) return Promise.resolve(this.latestResult);
    return new Promise((resolve) => {
      let timer: Timer | undefined;
      const answer = (result: TaskResult | StillRunning): void => {
        timer?.cancel();
        this.waiters.delete(answer);
        resolve(result);
      };
      this.waiters.add(answer);
      if (timeoutMs < Infinity) timer = this.transport.clock.setTimer(timeoutMs, () => answer({ status: 'RUNNING' }));
    });
  }

  /** Cancels this client's commands, running or queued. With none, it does nothing. */
  async cancel(): Promise<void> {
    for (const task of [...this.unfinished].reverse()) task.cancel();
  }

  private receive(task: Task, result: TaskResult): void {
    this.unfinished.delete(task);
    if (task === this.latest) {
      this.latestResult = result;
      for (const answer of this.waiters) answer(result);
    }
    this.emit('result', { ...result, id: task.id });
  }
}
