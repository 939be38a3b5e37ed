import { errorAt, InputError, messageOf } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { uuid } from '../../tree/uuid.js';
import { Emitter } from '../emitter.js';
import type { CommandSettings, UnfinishedRun } from '../journal.js';
import type { Mission } from '../mission.js';
import type { Task, TaskCommand, TaskFeedback, TaskResult } from '../task.js';
import { admit, type Found, findMission, neverRan, refusal } from './admission.js';
import { confineValues, type Reach, type SentMission } from './confinement.js';
import { Dispatcher } from './dispatcher.js';
import { EarlierRun } from './earlier-run.js';
import type { ExecutorAccess, QueueOptions, SideThread } from './executor-access.js';
import { Intake, notAccepted, type Submitted } from './intake.js';
import { type CommandOwner, type CommandState, Job } from './job.js';

/** How to send a command, beyond what a task client can say. */
export interface SubmitOptions extends Pick<CommandSettings, 'exclusive' | 'delayMs'> {
  readonly onFeedback?: (feedback: TaskFeedback) => void;
  readonly owner?: CommandOwner;
}

/** A command that waits for its turn. */
export interface QueuedTask extends Task {
  readonly name: string;
  readonly priority: number;
  readonly definition: TreeDefinition;
}

/** What a command service emits. */
export interface CommandEvents {
  /** A command has come, or has changed its place. */
  change: undefined;
  /** A command that was accepted has ended, and that is stored. */
  end: { readonly id: string; readonly name: string; readonly result: TaskResult };
}

/** Past this, a client that sends in a loop is refused. */
const LONGEST_QUEUE = 10_000;

/** The one way by which work reaches an executor, from task clients, HTTP, ROS and schedules alike. */
export class CommandService extends Emitter<CommandEvents> {
  /** @internal */
  readonly reach: Reach;
  /** @internal */
  readonly aside: SideThread | undefined;
  private readonly intake: Intake;
  private readonly dispatcher: Dispatcher;
  private state: 'open' | 'suspended' | 'closed' = 'open';

  /** @internal */
  constructor(
    private readonly executor: ExecutorAccess,
    private readonly options: QueueOptions,
  ) {
    super();
    this.dispatcher = new Dispatcher(executor, options, {
      changed: () => this.emit('change', undefined),
      ended: ({ id, name }, result) => this.emit('end', { id, name, result }),
    });
    this.reach = {
      files: options.files,
      trees: () => executor.trees(),
      library: (name) => options.library?.(name),
      libraryNames: () => options.libraryNames?.() ?? [],
    };
    this.aside = options.aside;
    this.intake = new Intake(executor, this.reach, options.aside);
  }

  /** How many commands run at once. */
  get concurrency(): number {
    return this.dispatcher.queue.concurrency;
  }

  /** @internal */
  get queue(): QueuedTask[] {
    const { waiting } = this.dispatcher.queue;
    return [...waiting, ...this.jobs.filter(({ phase }) => phase === 'delayed')].map((job) => {
      return { ...this.taskOf(job), name: job.name, priority: job.command.priority, definition: job.definition() };
    });
  }

  /** The commands that have not ended: those whose turn has come, the queue in its order, and then the rest. */
  list(): CommandState[] {
    const { active, waiting } = this.dispatcher.queue;
    return [...new Set([...active, ...waiting, ...this.jobs])];
  }

  /** Undefined once it has ended. */
  find(id: string): CommandState | undefined {
    return this.dispatcher.jobs.get(id);
  }

  /** Checks a command, stores it and gives it its place. It never throws: one that is refused has a FAILED result. */
  submit(command: TaskCommand, options: SubmitOptions = {}): Task & { readonly accepted: Promise<boolean> } {
    const sent = { ...command, id: command.id ?? uuid() };
    const accept = (found: Found) => this.orRefused(sent.id, options, () => this.accept(sent, found, options));
    // An owner stores its own state in the same transaction, so its command cannot wait.
    return this.orRefused(sent.id, options, () =>
      options.owner ? accept(findMission(sent, this.reach)) : this.intake.take(sent, accept),
    );
  }

  /**
   * Cancels a command or a mission within the call, and resolves when that is stored. An interrupted mission is
   * restored to run its cleanups; if it cannot be, this rejects with an InputError. An id that has ended is passed over.
   */
  async cancel(id: string, reason = 'canceled'): Promise<void> {
    this.refuseIfSuspended();
    this.intake.cancel(reason, id);
    const job = this.dispatcher.jobs.get(id);
    if (job) await this.dispatcher.cancel(job, reason);
    else void this.executor.mission(id)?.cancel(reason);
    await this.stored();
  }

  /** The same for everything, so that nothing which was accepted before this call starts. Gives the ids. */
  async cancelAll(reason = 'canceled'): Promise<string[]> {
    this.refuseIfSuspended();
    const known = [...this.list(), ...this.executor.missions()].map(({ id }) => id);
    const ids = [...new Set([...known, ...this.intake.ids])].reverse();
    let cancels: Promise<void>[] = [];
    this.dispatcher.queue.change(() => {
      cancels = ids.map((id) => this.cancel(id, reason));
    });
    const errors = (await Promise.allSettled(cancels)).flatMap((each) => ('reason' in each ? [each.reason] : []));
    const other = errors.find((error) => !(error instanceof InputError));
    if (other) throw other;
    throwProblems(errors.flatMap(({ diagnostics }: InputError) => diagnostics));
    // What an earlier cancel has ended may not be stored yet, and would come back after a crash.
    await this.stored();
    return ids;
  }

  /**
   * Goes on with what an earlier process left. Gives its mission, or undefined for a command that had not begun and now
   * waits for its turn. Rejects with an InputError, and nothing moves, if it cannot go on now.
   */
  async resume(id: string): Promise<Mission | undefined> {
    return this.dispatcher.resume(this.leftOver(id));
  }

  /** Lets all of that go on, each in its turn. Throws an InputError, and nothing moves, while something is blocked. */
  resumeAll(): void {
    const left = this.jobs.filter(({ isLeftOver }) => isLeftOver);
    if (left.length === 0) return;
    const { blocks } = this.executor.claims;
    const advice = 'Unblock it when that is safe, and resume then.';
    throwProblems(
      blocks.map(({ resource, path }) =>
        errorAt(
          { file: 'resume' },
          'resource-blocked',
          `"${resource}" is blocked, since ${path} may not have stopped. ${advice}`,
        ),
      ),
    );
    this.dispatcher.resumeInTurn(left);
  }

  /** Ends what an earlier process left as CANCELED. No cleanup runs, and nothing that it began is stopped. */
  async discard(id: string): Promise<void> {
    this.dispatcher.drop(this.leftOver(id), neverRan('CANCELED', 'discarded'));
    await this.stored();
  }

  /** Resolves when all that has happened so far is in the journal. Rejects if the disk will not take it. */
  async stored(): Promise<void> {
    await this.executor.clock.hold(Promise.resolve(this.options.journal?.handover?.settled()));
  }

  /** Takes up a command again whose owner was in an earlier process. Gives what was sent, unless it has ended. */
  adopt(id: string, owner: CommandOwner): CommandSettings | undefined {
    const job = this.dispatcher.jobs.get(id);
    if (job) job.owner = owner;
    return job?.command;
  }

  /** Throws an InputError if values that a client gives to this mission could lead it out of the owner's folders. */
  confine(definition: TreeDefinition, values: unknown): void {
    confineValues(values, definition.trees, this.reach);
  }

  /** @internal Reads a client's XML as `submit` does. Rejects with an InputError if the executor could not start it. */
  read(sent: SentMission): Promise<TreeDefinition> {
    return this.intake.read(sent);
  }

  /** @internal Throws what would have a command refused for a mistake. */
  check(command: TaskCommand): void {
    admit({ id: '', ...command }, findMission(command, this.reach), this.executor);
  }

  /** @internal Takes over the blocks and the unfinished runs of the executor's last process. */
  takeOverJournal(): void {
    const handover = this.options.journal?.handover;
    this.executor.claims.restoreBlocks(handover?.blocks() ?? []);
    for (const run of handover?.unfinished() ?? []) this.takeOver(run);
  }

  /** @internal Lists a run from the journal, and keeps its resources for it. */
  takeOver(run: UnfinishedRun): void {
    if (this.find(run.id) || this.executor.mission(run.id)) return;
    const { id, name, command = { id, name, priority: 0, urgent: false } } = run;
    const job = new Job(command, () => run.definition(), new EarlierRun(run, this.executor));
    this.dispatcher.list(job);
    run.onDiscard(() => this.dispatcher.end(job, neverRan('CANCELED', 'discarded')));
  }

  /** @internal Stops what an interrupted mission has left going elsewhere. Rejects with an InputError if that is not sure. */
  async stopLeftovers(id: string): Promise<void> {
    const job = this.dispatcher.jobs.get(id);
    if (job?.isLeftOver) await job.noting(job.earlier?.stopLeftovers());
  }

  /** @internal Something may still move. What was to follow does not start, and what has made way stays paused. */
  standStill(reason: string): void {
    this.intake.cancel(reason);
    this.dispatcher.standStill(reason);
  }

  /** @internal Takes no more commands. What an earlier process left stays in the journal. */
  close(reason: string): void {
    this.state = 'closed';
    this.intake.cancel(reason);
    this.dispatcher.close(reason);
  }

  /** @internal The same, but the commands that have not begun stay in the journal too. */
  suspend(): void {
    this.state = 'suspended';
    this.intake.cancel('The executor was closed before it had stored the command.');
    this.dispatcher.suspend();
  }

  private get jobs(): Job[] {
    return [...this.dispatcher.jobs.values()];
  }

  private orRefused(id: string, { owner }: SubmitOptions, submit: () => Submitted): Submitted {
    try {
      // The rest of a list is stored for the next process.
      if (this.state !== 'open' && !(owner && this.state === 'suspended')) throw new Error('The executor is closed.');
      if (this.dispatcher.jobs.size + this.intake.size >= LONGEST_QUEUE)
        throw new Error(`${LONGEST_QUEUE} commands are queued already.`);
      return submit();
    } catch (error) {
      const result = refusal(error);
      owner?.ended(result, 'finished');
      return notAccepted(id, result);
    }
  }

  private accept(command: TaskCommand & { id: string }, found: Found, options: SubmitOptions): Submitted {
    const { onFeedback, owner, exclusive, delayMs = 0 } = options;
    const { id } = command;
    const { missionPlan, ...checked } = admit(command, found, this.executor);
    if (this.find(id) || this.executor.mission(id)) throw new Error(`The command ${id} was sent already.`);
    const placement = delayMs > 0 ? undefined : (owner?.place() ?? {});
    const timing = placement ? { ahead: placement.ahead } : { delayMs, dueAt: this.executor.clock.date() + delayMs };
    const job = new Job({ ...checked, exclusive, ...timing }, () => missionPlan);
    Object.assign(job, { owner, onFeedback });
    return { ...this.taskOf(job), accepted: this.dispatcher.accept(job, placement) };
  }

  /** What is being suspended stays in the journal, so a cancel would seem to hold and would not. */
  private refuseIfSuspended(): void {
    if (this.state !== 'suspended') return;
    throw InputError.at(
      { file: 'cancel' },
      'closing',
      'Its missions are being suspended. Cancel them after the restart.',
    );
  }

  private leftOver(id: string): Job {
    const job = this.dispatcher.jobs.get(id);
    if (job?.isLeftOver && this.state === 'open') return job;
    const [code, predicate] =
      job || this.executor.mission(id)
        ? ['not-interrupted', 'is under way.']
        : ['not-unfinished', 'has ended, or was never there.'];
    throw InputError.at({ file: `mission ${id}` }, code, `The run ${id} ${predicate}`);
  }

  private taskOf(job: Job): Task {
    const { id, result } = job;
    const report = (error: unknown) => this.executor.log('error', `${id} cannot be canceled: ${messageOf(error)}`);
    return { id, result, cancel: () => void this.dispatcher.cancel(job, 'canceled').catch(report) };
  }
}
