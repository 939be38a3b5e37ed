import { InputError, messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { uuid } from '../tree/uuid.js';
import type { Executor } from './executor.js';
import type { Mission } from './mission.js';
import type { Task, TaskCommand, TaskFeedback, TaskResult } from './task.js';
import { watchForFeedback } from './task-feedback.js';

/** A second command waits its turn, is FAILED at once, or cancels the others and runs when they have stopped. */
export type WhenBusy = 'queue' | 'refuse' | 'preempt';

interface Job {
  readonly id: string;
  readonly command: TaskCommand;
  readonly definition: TreeDefinition;
  readonly onFeedback: ((feedback: TaskFeedback) => void) | undefined;
  readonly resolve: (result: TaskResult) => void;
  mission?: Mission;
}

function neverRan(status: 'FAILED' | 'CANCELED', reason: string): TaskResult {
  return { status, reason, elapsedMs: 0, blackboard: {} };
}

function refusal(error: unknown): TaskResult {
  return {
    ...neverRan('FAILED', messageOf(error)),
    diagnostics: error instanceof InputError ? error.diagnostics : undefined,
  };
}

/** Runs the commands of all an executor's task clients, one at a time. */
export class TaskServer {
  /** In the order they came. Only the first can have a mission. */
  private readonly jobs = new Set<Job>();

  constructor(
    private readonly executor: Executor,
    private readonly whenBusy: WhenBusy,
  ) {
    if (!['queue', 'refuse', 'preempt'].includes(whenBusy)) {
      throw new RangeError(`whenBusy is "${whenBusy}". Choose queue, refuse or preempt.`);
    }
  }

  submit(command: TaskCommand, onFeedback?: (feedback: TaskFeedback) => void): Task {
    const { id = uuid() } = command;
    let job: Job | undefined;
    const result = new Promise<TaskResult>((resolve) => {
      job = { id, command, definition: this.admit(command), onFeedback, resolve };
      if (this.whenBusy === 'preempt') this.cancelAll('preempted');
      this.jobs.add(job);
      this.startNext();
    }).catch(refusal);
    return { id, result, cancel: () => job && this.cancel(job, 'canceled') };
  }

  cancelAll(reason: string): void {
    for (const job of [...this.jobs].reverse()) this.cancel(job, reason);
  }

  /** A command is checked before it waits or preempts, so that a bad one disturbs nothing. */
  private admit({ missionPlan, tree }: TaskCommand): TreeDefinition {
    if (!missionPlan && !tree) throw new Error('The command has neither a missionPlan nor the ID of a tree.');
    const definition = this.executor.prepare(missionPlan || undefined, tree || undefined);
    const [first] = this.jobs;
    if (first && this.whenBusy === 'refuse') throw new Error(`The executor is busy with mission ${first.id}.`);
    return definition;
  }

  private cancel(job: Job, reason: string): void {
    if (job.mission) job.mission.cancel(reason);
    else if (this.jobs.delete(job)) job.resolve(neverRan('CANCELED', reason));
  }

  private startNext(): void {
    for (const job of this.jobs) {
      if (job.mission) return;
      try {
        const { tree, blackboard } = job.command;
        job.mission = this.executor.start(job.definition, { id: job.id, tree: tree || undefined, blackboard });
        if (job.onFeedback) watchForFeedback(job.mission, job.onFeedback);
        job.mission.on('end', (result) => this.finish(job, result));
        return;
      } catch (error) {
        this.jobs.delete(job);
        job.resolve(refusal(error));
      }
    }
  }

  private finish(job: Job, result: TaskResult): void {
    this.jobs.delete(job);
    job.resolve(result);
    // What was meant to follow this mission must not start while something of it may still move.
    if (job.mission?.runtime.frozen)
      this.cancelAll(`The mission before it ended with an unknown outcome: ${result.reason}`);
    this.startNext();
  }
}
