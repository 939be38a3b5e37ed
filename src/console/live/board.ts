import type { HostedExecutor } from '../../host/hosted-executor.js';
import type { CommandEvents } from '../../mission/commands/command-service.js';
import type { CommandState } from '../../mission/commands/job.js';
import { debuggerOf } from '../../mission/debugger.js';
import type { Mission } from '../../mission/mission.js';
import type { TaskResult } from '../../mission/task.js';
import type { Failure } from '../../tree/failure.js';
import { hasEnded, type MissionDetail, type MissionList, type MissionSummary } from '../protocol.js';
import type { Site, SiteExecutor } from '../site.js';
import { MissionWatch } from './mission-watch.js';

/** So many ended missions keep their tree for viewers. Older ones are in the history. */
const MOST_ENDED = 12;
const MOST_LISTED_QUEUED = 100;

interface Entry {
  readonly id: string;
  readonly name: string;
  readonly executor: string;
  readonly watch?: MissionWatch;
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

/** The missions of all a site's executors, whoever started them: waiting, running and lately ended. */
export class Board {
  /** How many have ended, by executor and status. */
  readonly counts = new Map<string, Map<string, number>>();
  /** Called when a mission is queued, starts, changes its status or ends. */
  onChange = (): void => {};
  /** Those that have a mission or a result. The others are asked of their executors. */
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

  watchOf(id: string): MissionWatch | undefined {
    return this.entries.get(id)?.watch;
  }

  executorOf(id: string): string | undefined {
    return this.detail(id)?.executor;
  }

  list(): MissionList {
    const running = [...this.entries.values()].filter(({ watch, result }) => watch && !result);
    const waiting = this.site.executors.flatMap(({ name, executor }) =>
      executor.commands.list().flatMap((command) => (isWaiting(command) ? { executor: name, command } : [])),
    );
    const [interrupted, queued] = ['INTERRUPTED', 'QUEUED'].map((status) =>
      waiting.filter(({ command }) => command.status === status),
    );
    const missions = [
      ...running.map(summaryOf),
      ...[...interrupted, ...queued.slice(0, MOST_LISTED_QUEUED)].map(({ executor, command }) =>
        waitingSummary(executor, command),
      ),
      ...this.ended.toReversed().map(summaryOf),
    ];
    return { missions, queued: queued.length, blocked: this.site.blocked };
  }

  /** Undefined if only the history has it. */
  detail(id: string): MissionDetail | undefined {
    const entry = this.entries.get(id);
    if (entry) return { ...summaryOf(entry), result: entry.result };
    for (const { name, executor } of this.site.executors) {
      const command = executor.commands.find(id);
      if (command) return waitingSummary(name, command);
    }
    return undefined;
  }

  /** From the history, if it is not here any more. */
  async lookUp(id: string): Promise<MissionDetail | undefined> {
    const known = this.detail(id);
    if (known || !this.site.isHost) return known;
    const run = await this.site.host.store.historyReader.outcome(id);
    if (!run) return undefined;
    const { name, executor, status, reason, elapsedMs, failure, blackboard = {} } = run;
    const hasResult = status === 'SUCCEEDED' || status === 'FAILED' || status === 'CANCELED';
    const result = hasResult ? { status, reason, failure, elapsedMs, blackboard } : undefined;
    return this.detail(id) ?? { id, name, executor, status, reason, elapsedMs, running: [], result };
  }

  close(): void {
    for (const stop of this.stops.values()) stop();
    this.stops.clear();
  }

  private follow({ name: executorName, executor }: SiteExecutor): void {
    const watch = (mission: Mission): void => {
      const { id, name } = mission;
      const entry = { id, name, executor: executorName, watch: new MissionWatch(mission) };
      this.forget(id);
      this.entries.set(id, entry);
      mission.on('status', changed);
      // A suspended mission has not ended for good, so the history speaks for it.
      void mission.result.then((result) => (mission.suspended ? this.forget(id) : this.end(entry, result)));
      changed();
    };
    const neverRan = ({ id, name, result }: CommandEvents['end']): void => {
      if (this.entries.has(id)) return;
      const entry = { id, name, executor: executorName };
      this.entries.set(id, entry);
      this.end(entry, result);
    };
    const changed = (): void => this.onChange();
    for (const mission of executor.missions) watch(mission);
    executor.on('start', watch).on('blocks', changed);
    executor.commands.on('change', changed).on('end', neverRan);
    this.stops.set(executor, () => {
      executor.off('start', watch).off('blocks', changed);
      executor.commands.off('change', changed).off('end', neverRan);
    });
  }

  private forget(id: string): void {
    const index = this.ended.findIndex((entry) => entry.id === id);
    if (index >= 0) this.ended.splice(index, 1);
    this.entries.delete(id);
  }

  private end(entry: Entry, result: TaskResult): void {
    entry.result = withoutThrown(result);
    const counts = this.counts.get(entry.executor) ?? new Map<string, number>();
    this.counts.set(entry.executor, counts.set(result.status, (counts.get(result.status) ?? 0) + 1));
    if (this.ended.push(entry) > MOST_ENDED) this.forget(this.ended[0].id);
    this.onChange();
  }
}

const isWaiting = ({ status }: CommandState): boolean => status === 'QUEUED' || status === 'INTERRUPTED';

function waitingSummary(
  executor: string,
  { id, name, status, elapsedMs, reason, isLeftOver }: CommandState,
): MissionSummary {
  return {
    id,
    name,
    executor,
    status,
    elapsedMs: Math.round(elapsedMs),
    reason,
    running: [],
    ...(isLeftOver && { isLeftOver }),
  };
}

function summaryOf({ id, name, executor, watch, result }: Entry): MissionSummary {
  const mission = watch?.mission;
  return {
    id,
    name,
    executor,
    // It has ended only once its result is stored.
    status: result?.status ?? (mission && !hasEnded(mission) ? mission.status : 'STOPPING'),
    elapsedMs: Math.round(mission?.elapsedMs ?? 0),
    reason: result?.reason,
    running: watch && !result ? watch.running() : [],
    stoppedBefore: mission && debuggerOf(mission)?.stoppedBefore?.path,
    plan: watch?.timeline.progress,
  };
}
