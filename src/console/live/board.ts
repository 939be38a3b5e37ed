import type { HostedExecutor } from '../../host/hosted-executor.js';
import { debuggerOf } from '../../mission/debugger.js';
import type { Mission } from '../../mission/mission.js';
import type { Task, TaskResult } from '../../mission/task.js';
import { InputError } from '../../text/diagnostic.js';
import type { Failure } from '../../tree/failure.js';
import type { MissionDetail, MissionList, MissionSummary } from '../protocol.js';
import type { Site, SiteExecutor } from '../site.js';
import { MissionWatch } from './mission-watch.js';

/** So many ended missions keep their tree for viewers. Older ones are in the history. */
const MOST_ENDED = 12;
const MOST_LISTED_QUEUED = 100;

interface Entry {
  readonly id: string;
  readonly name: string;
  readonly executor: string;
  task?: Task;
  watch?: MissionWatch;
  result?: TaskResult;
}

function withoutThrown(result: TaskResult): TaskResult {
  const plain = (failure: Failure): Failure => ({ ...failure, error: undefined });
  return {
    ...result,
    failure: result.failure && plain(result.failure),
    cleanupFailures: result.cleanupFailures?.map(plain),
  };
}

/** The missions of all a site's executors, whoever started them: queued, running and lately ended. */
export class Board {
  /** How many have ended, by executor and status. */
  readonly counts = new Map<string, Map<string, number>>();
  /** Called when a mission is queued, starts, changes its status or ends. */
  onChange = (): void => {};
  private readonly entries = new Map<string, Entry>();
  private readonly ended: Entry[] = [];
  private readonly stops = new Map<object, () => void>();

  constructor(private readonly site: Site) {
    for (const executor of site.executors) this.follow(executor);
    if (!site.isHost) return;
    const { host } = site;
    const add = (executor: HostedExecutor) => this.follow(executor);
    const remove = ({ executor }: HostedExecutor) => this.stops.delete(executor);
    host.on('addExecutor', add).on('removeExecutor', remove);
    this.stops.set(host, () => host.off('addExecutor', add).off('removeExecutor', remove));
  }

  /** Follows a command from its submission, which may be long before its mission starts. */
  add(task: Task, name: string, executor: string): void {
    const entry = this.entry(task.id, name, executor);
    entry.task = task;
    void task.result.then((result) => this.end(entry, result));
    this.onChange();
  }

  watchOf(id: string): MissionWatch | undefined {
    return this.entries.get(id)?.watch;
  }

  executorOf(id: string): string | undefined {
    return this.entries.get(id)?.executor;
  }

  /** Its task, if it has not begun. */
  waiting(id: string): Task | undefined {
    const queued = this.site.executors.flatMap(({ executor }) => executor.queue).find((task) => task.id === id);
    return queued ?? this.entries.get(id)?.task;
  }

  list(): MissionList {
    const running = [...this.entries.values()].filter(({ watch, result }) => watch && !result);
    const queued = this.queued();
    const missions = [
      ...running.map(summaryOf),
      ...queued.slice(0, MOST_LISTED_QUEUED).map(summaryOf),
      ...this.ended.toReversed().map(summaryOf),
    ];
    return { missions, queued: queued.length };
  }

  /** From the history, if it is not here any more. */
  detail(id: string): MissionDetail | undefined {
    const entry = this.entries.get(id);
    return entry ? { ...summaryOf(entry), result: entry.result } : this.stored(id);
  }

  close(): void {
    for (const stop of this.stops.values()) stop();
    this.stops.clear();
  }

  private queued(): Entry[] {
    return this.site.executors.flatMap(({ name: executor, executor: { queue } }) =>
      queue.map(({ id, name }) => ({ id, name, executor })),
    );
  }

  private stored(id: string): MissionDetail | undefined {
    if (!this.site.isHost) return undefined;
    const { history } = this.site.host.store;
    try {
      if (history.find(id).id !== id) return undefined;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    const { name, executor, status, reason, elapsedMs, failure, blackboard = {} } = history.get(id);
    const hasResult = status === 'SUCCEEDED' || status === 'FAILED' || status === 'CANCELED';
    const result = hasResult ? { status, reason, failure, elapsedMs, blackboard } : undefined;
    return { id, name, executor, status, reason, elapsedMs, running: [], result };
  }

  private entry(id: string, name: string, executor: string): Entry {
    const known = this.entries.get(id);
    if (known && !known.result) return known;
    if (known) this.ended.splice(this.ended.indexOf(known), 1);
    const entry = { id, name, executor };
    this.entries.set(id, entry);
    return entry;
  }

  private follow({ name, executor }: SiteExecutor): void {
    const watch = (mission: Mission): void => {
      const entry = this.entry(mission.id, mission.name, name);
      entry.watch = new MissionWatch(mission);
      mission.on('status', () => this.onChange()).on('end', (result) => this.end(entry, result));
      this.onChange();
    };
    for (const mission of executor.missions) watch(mission);
    executor.on('start', watch);
    this.stops.set(executor, () => executor.off('start', watch));
  }

  private end(entry: Entry, result: TaskResult): void {
    if (entry.result) return;
    entry.result = withoutThrown(result);
    entry.task = undefined;
    const counts = this.counts.get(entry.executor) ?? new Map<string, number>();
    this.counts.set(entry.executor, counts.set(result.status, (counts.get(result.status) ?? 0) + 1));
    if (this.ended.push(entry) > MOST_ENDED) this.entries.delete((this.ended.shift() as Entry).id);
    // A suspended mission has not ended for good, so the history speaks for it.
    if (result.reason === 'suspended' && result.status === 'CANCELED' && this.site.isHost) {
      this.entries.delete((this.ended.pop() as Entry).id);
    }
    this.onChange();
  }
}

function summaryOf({ id, name, executor, watch, result }: Entry): MissionSummary {
  const mission = watch?.mission;
  return {
    id,
    name: mission?.name ?? name,
    executor,
    status: result?.status ?? mission?.status ?? 'QUEUED',
    elapsedMs: Math.round(mission?.elapsedMs ?? 0),
    reason: result?.reason,
    running: watch && !result ? watch.running() : [],
    stoppedBefore: mission && debuggerOf(mission)?.stoppedBefore?.path,
    plan: watch?.timeline.progress,
  };
}
