import { InputError, messageOf } from '../../text/diagnostic.js';
import { Later, soon } from '../../tree/later.js';
import { inSlices } from '../../tree/slices.js';
import type { Mission } from '../mission.js';
import type { TaskResult } from '../task.js';
import { watchForFeedback } from '../task-feedback.js';
import { neverRan, refusal } from './admission.js';
import { CommandQueue } from './command-queue.js';
import type { EarlierRun } from './earlier-run.js';
import type { ExecutorAccess, QueueOptions, WhenBusy } from './executor-access.js';
import { causeOf, type Job, type Placement } from './job.js';

interface Listener {
  changed(): void;
  ended(job: Job, result: TaskResult): void;
}

/** Takes each command through its phases, and keeps the journal in step. */
export class Dispatcher {
  /** Those that have not ended, in the order in which they came. */
  readonly jobs = new Map<string, Job>();
  readonly queue: CommandQueue;
  private readonly whenBusy: WhenBusy;
  private isSuspended = false;

  constructor(
    private readonly executor: ExecutorAccess,
    private readonly options: QueueOptions,
    private readonly listener: Listener,
  ) {
    this.whenBusy = options.whenBusy ?? 'queue';
    if (!['queue', 'refuse', 'preempt'].includes(this.whenBusy)) {
      throw new RangeError(`whenBusy is "${this.whenBusy}". Choose queue, refuse or preempt.`);
    }
    this.queue = new CommandQueue(options.concurrency ?? 1, (job, madeWay) => void this.begin(job, madeWay));
  }

  /**
   * Stores a new command, and gives whether that worked. Until then it keeps its place and disturbs nobody. A delayed
   * one has no placement yet. Throws if it is refused.
   */
  accept(job: Job, placement: Placement | undefined): Promise<boolean> {
    const { clock } = this.executor;
    if (placement) this.refuseIfBusy(job, placement);
    const storing = this.options.journal?.enqueue?.({ ...job.command, missionPlan: job.definition() }, clock.date());
    const isStoring = job.enter('storing');
    this.jobs.set(job.id, job);
    job.foundRoom = placement !== undefined && !this.queue.obstacleTo(job);
    if (placement) this.queue.add(job);
    const stored = (): boolean => {
      if (!isStoring()) return true;
      if (this.isSuspended) this.letGo(job);
      else if (placement) this.enqueue(job, placement);
      else this.delay(job);
      return true;
    };
    const failed = (error: unknown): boolean => {
      this.end(job, neverRan('FAILED', `It cannot be stored: ${messageOf(error)}`), { wasAccepted: false });
      return false;
    };
    return storing ? clock.hold(storing).then(stored, failed) : Promise.resolve(stored());
  }

  /** Adds what an earlier process left. */
  list(job: Job): void {
    const earlier = job.earlier as EarlierRun;
    let lastWaiter: string | undefined;
    this.jobs.set(job.id, job);
    earlier.onAwaited = (waiter) => {
      if (job.isLeftOver && waiter !== lastWaiter)
        this.executor.log('warning', `${waiter} waits for what ${job.name} (${job.id}) keeps. Resume or cancel that.`);
      lastWaiter = waiter;
      // The waiter has the turn that this one waits for. It is told within a tick, where no mission can be restored.
      queueMicrotask(() => job.phase === 'waiting' && this.restoreOutOfTurn(job, earlier));
    };
    try {
      earlier.reserve();
    } catch (error) {
      job.trouble = causeOf(error);
    }
    this.listener.changed();
  }

  async cancel(job: Job, reason: string): Promise<void> {
    const { mission, earlier } = job;
    if (job.phase === 'ended') return;
    job.isStopped = true;
    if (mission) void mission.cancel(reason);
    else if (!earlier?.hasBegun) this.drop(job, neverRan('CANCELED', reason));
    else {
      const isOnItsWay = job.phase === 'starting' && earlier.cancelReason !== undefined;
      // Its cleanups are owed, and wait for no turn.
      await Promise.all([earlier.noteCancel(reason), isOnItsWay || this.restoreAtOnce(job, earlier)]);
    }
  }

  async resume(job: Job): Promise<Mission | undefined> {
    const earlier = job.earlier as EarlierRun;
    earlier.assertResumable();
    if (!earlier.hasBegun) {
      this.executor.prepare(job.definition(), job.command.tree);
      this.resumeInTurn([job]);
      return undefined;
    }
    const obstacle = earlier.isCommand && !earlier.cancelReason ? this.queue.obstacleTo(job) : undefined;
    if (obstacle && ![...this.queue.active].some(({ id }) => earlier.keepsWaiting(id))) {
      const message = `The executor is busy with ${obstacle.name} (${obstacle.id}). Resume it when that has ended.`;
      throw InputError.at({ file: `mission ${job.id}` }, 'executor-busy', message);
    }
    return this.restoreAtOnce(job, earlier);
  }

  resumeInTurn(jobs: readonly Job[]): void {
    this.queue.change(() => {
      for (const job of jobs) {
        const { earlier, command } = job;
        if (earlier?.hasBegun && (!earlier.isCommand || earlier.cancelReason)) {
          this.restoreOutOfTurn(job, earlier);
        } else if (command.dueAt !== undefined && !job.isInterrupted) {
          this.delay(job);
        } else {
          this.queue.add(job);
          this.enqueue(job, { whenBusy: 'queue' });
        }
      }
    });
    this.executor.claims.wakeWaiters();
  }

  /** Ends a command that has no mission, in the journal too. */
  drop(job: Job, result: TaskResult): void {
    const { clock, log } = this.executor;
    const dequeue = async () => this.options.journal?.dequeue?.(job.id, result, clock.date());
    const stored = clock
      .hold(dequeue())
      .catch((error) => log('error', `The end of the command ${job.id} is not stored yet: ${messageOf(error)}`));
    this.end(job, result, { stored });
  }

  /** Its client hears of the result when that is `stored`. */
  end(
    job: Job,
    result: TaskResult,
    { stored, wasAccepted = true }: { stored?: Promise<unknown>; wasAccepted?: boolean } = {},
  ): void {
    if (job.phase === 'ended') return;
    const isSuspended = job.mission?.suspended ?? job.isSuspended;
    this.queue.change(() => {
      job.enter('ended');
      this.jobs.delete(job.id);
      this.queue.remove(job);
      job.earlier?.release();
      if (result.failure?.code === 'journal-error')
        this.standStill(`The mission before it could not be journaled: ${result.reason}`, job);
      job.owner?.ended(result, isSuspended ? 'suspended' : job.isStopped ? 'stopped' : 'finished');
    });
    job.resolve(Promise.resolve(stored).then(() => result));
    if (wasAccepted && !isSuspended) void job.result.then(() => this.listener.ended(job, result));
    this.listener.changed();
  }

  standStill(reason: string, ...also: Job[]): void {
    this.queue.change(() => {
      this.queue.keepPaused();
      for (const job of [...also, ...this.jobs.values()]) {
        if (job.isLeftOver) continue;
        if (job.isInterrupted) this.leave(job, reason);
        else job.isStopped = true;
        if (!job.mission && !job.isLeftOver && job.phase !== 'ended') this.drop(job, neverRan('CANCELED', reason));
      }
    });
  }

  close(reason: string): void {
    this.queue.change(() => {
      for (const job of [...this.jobs.values()].reverse()) {
        if (job.isLeftOver || job.isInterrupted) this.letGo(job);
        else void this.cancel(job, reason);
      }
    });
  }

  suspend(): void {
    this.isSuspended = true;
    this.queue.stop();
    for (const job of [...this.jobs.values()]) if (!job.mission && job.phase !== 'storing') this.letGo(job);
  }

  private refuseIfBusy(job: Job, { whenBusy = this.whenBusy }: Placement): void {
    const obstacle = whenBusy === 'refuse' && !job.command.urgent ? this.queue.obstacleTo(job) : undefined;
    if (obstacle) throw new Error(`The executor is busy with mission ${obstacle.id}.`);
  }

  /** A job that has its place in the queue may start from now on. */
  private enqueue(job: Job, { whenBusy = this.whenBusy }: Placement): void {
    this.queue.change(() => {
      job.enter('waiting');
      if (whenBusy !== 'preempt' || job.command.urgent) return;
      const { active, waiting, concurrency } = this.queue;
      const earlier = [...active, ...waiting].filter((other) => other.arrivedBefore(job));
      if (earlier.length < concurrency && !earlier.some(({ command }) => command.urgent)) return;
      for (const other of earlier.filter(({ command }) => !command.urgent).reverse())
        this.cancel(other, 'preempted').catch((error) => this.keepBack(other, error));
    });
    this.listener.changed();
  }

  private delay(job: Job): void {
    const { clock } = this.executor;
    const { dueAt = 0, delayMs = 0 } = job.command;
    // Only after a restart does the date say how much of the delay is left.
    const leftMs = job.earlier ? Math.min(dueAt - clock.date(), delayMs) : delayMs;
    job.enter(
      'delayed',
      clock.setTimer(leftMs, () => this.queue.change(() => this.comeDue(job))),
    );
    this.listener.changed();
  }

  private comeDue(job: Job): void {
    const placement = job.owner?.place() ?? {};
    if (job.phase !== 'delayed') return;
    try {
      this.refuseIfBusy(job, placement);
      job.arrive(placement);
      this.queue.add(job);
      this.enqueue(job, placement);
    } catch (error) {
      this.drop(job, refusal(error));
    }
  }

  /** Its turn has come. With nothing to wait for, a mission that is not large starts within this call. */
  private async begin(job: Job, madeWay: Promise<unknown> | undefined): Promise<void> {
    const isStarting = job.enter('starting');
    const { earlier, owner } = job;
    try {
      if (madeWay) await madeWay;
      if (earlier?.hasBegun) return void (await this.restore(job, earlier, isStarting));
      if (owner && isStarting()) await owner.prepare();
      if (!isStarting()) return;
      const built = soon(this.executor.build(job.definition(), job.command));
      const mission = built instanceof Later ? await this.executor.clock.hold(inSlices(built.finish())) : built;
      if (!isStarting()) return;
      earlier?.assertResumable();
      this.follow(job, this.executor.start(mission));
    } catch (error) {
      if (isStarting() && earlier) this.keepBack(job, error);
      else if (isStarting()) this.drop(job, refusal(error));
    }
  }

  private restoreOutOfTurn(job: Job, earlier: EarlierRun): void {
    this.restoreAtOnce(job, earlier).catch((error) => this.keepBack(job, error));
  }

  private async restoreAtOnce(job: Job, earlier: EarlierRun): Promise<Mission> {
    const isStarting = job.enter('starting');
    this.queue.remove(job);
    if (earlier.isCommand) this.queue.active.add(job);
    try {
      await this.restore(job, earlier, isStarting);
    } catch (error) {
      if (isStarting()) this.leave(job, causeOf(error));
      throw error;
    }
    if (job.mission) return job.mission;
    throw InputError.at({ file: `mission ${job.id}` }, 'not-resumed', job.trouble ?? 'Something else came first.');
  }

  private async restore(job: Job, earlier: EarlierRun, isStarting: () => boolean): Promise<void> {
    if (!isStarting()) return;
    earlier.assertResumable();
    await earlier.stopLeftovers();
    if (!isStarting()) return;
    earlier.assertResumable();
    const mission = this.executor.restore(job.definition(), earlier.snapshot());
    if (earlier.cancelReason !== undefined) {
      job.isStopped = true;
      void mission.cancel(earlier.cancelReason);
    }
    this.follow(job, mission);
  }

  private follow(job: Job, mission: Mission): void {
    this.queue.change(() => {
      job.mission = mission;
      job.enter('running');
      if (job.onFeedback) watchForFeedback(mission, job.onFeedback);
      mission.on('end', (result) => this.end(job, result, { stored: mission.result }));
      job.owner?.started();
    });
  }

  /** What was queued behind a run that cannot go on must not overtake it. */
  private keepBack(job: Job, error: unknown): void {
    this.executor.log('error', `${job.name} (${job.id}) cannot go on, and stays in the store: ${messageOf(error)}`);
    this.queue.change(() => {
      if (!job.mission && job.phase !== 'ended') this.leave(job, causeOf(error));
      for (const other of this.queue.waiting.filter(({ earlier }) => earlier)) this.leave(other, undefined);
    });
  }

  /** It waits for a person again. */
  private leave(job: Job, trouble: string | undefined): void {
    job.trouble = trouble;
    job.enter('left');
    this.queue.change(() => this.queue.remove(job));
    this.listener.changed();
  }

  /** It stays in the journal, for the next process. */
  private letGo(job: Job): void {
    job.isSuspended = true;
    this.end(job, neverRan('CANCELED', 'suspended'));
  }
}
