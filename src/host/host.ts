import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Emitter } from '../mission/emitter.js';
import type { Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import { connectRos } from '../ros/connect.js';
import { plainText } from '../ros/missions/wire.js';
import type { RosNode } from '../ros/ros-node.js';
import type { RotaFollower } from '../scheduling/rotas/rota-follower.js';
import type { Scheduler } from '../scheduling/schedules/scheduler.js';
import { openStore, type Store, type StoreOptions } from '../store/store.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { Clock } from '../tree/clock.js';
import type { LogLevel } from '../tree/context.js';
import { SystemClock } from '../tree/system-clock.js';
import { loadPlugins } from './assembly/own-modules.js';
import type { ExecutorSettings } from './executor-settings.js';
import { checkHostSettings } from './host-file.js';
import { HostLog } from './host-log.js';
import { readHostMissions } from './host-missions.js';
import type { HostParts } from './host-parts.js';
import { resumeUnfinished, secureUnfinished } from './host-resume.js';
import { HostScheduling } from './host-scheduling.js';
import type { HostSettings } from './host-settings.js';
import { asInputError, type HostedExecutor, hostExecutor, type Placement } from './hosted-executor.js';
import { importMissions, warnOfUnfitMissions } from './library-import.js';
import { Reloader } from './reloader.js';

/** What a host is given beside its settings. */
export interface OpenHostOptions {
  /** Whether it drives real robots: true to join ROS 2, or a node of your own. They are simulated by default. */
  readonly ros?: boolean | RosNode;
  /** By default the ROS node's, or real time. */
  readonly clock?: Clock;
  /** With false, schedules run only by `runNow`. */
  readonly schedules?: boolean;
  /** @internal */
  readonly disk?: StoreOptions['disk'];
  /** @internal What `run` and `ros-node` add to the place of an executor. */
  readonly placeOf?: (executor: string) => Partial<Placement>;
  /** @internal Hears the host's own messages. The log is then written only if it has a file. */
  readonly onLog?: (level: LogLevel, message: string) => void;
}

/** What a host emits. */
export interface HostEvents {
  /** An executor has been set up. */
  addExecutor: HostedExecutor;
  /** One has been closed and taken out. */
  removeExecutor: HostedExecutor;
}

/** What the executors of a host share. */
interface Surroundings extends Pick<OpenHostOptions, 'placeOf' | 'onLog'> {
  readonly settings: HostSettings;
  readonly store: Store;
  readonly clock: Clock;
  readonly ros: RosNode | undefined;
}

type Step = () => unknown;

const HOST = { file: 'host' };

/** Named executors around one store, for a process that runs for months. `openHost` makes it. */
export class Host extends Emitter<HostEvents> implements HostParts {
  /** The library, the journal and the history. */
  readonly store: Store;
  /** The clock of all its executors and schedules. */
  readonly clock: Clock;
  /** Absent while the robots are simulated. */
  readonly ros: RosNode | undefined;
  /** @internal */
  readonly scheduling: HostScheduling;
  private readonly hosted = new Map<string, HostedExecutor | undefined>();
  private readonly services: Step[] = [];
  private readonly reloader: Reloader;
  private closing: Promise<void> | undefined;

  /** @internal */
  constructor(
    private readonly around: Surroundings,
    private readonly hostLog: HostLog,
    private readonly release: () => Promise<void>,
  ) {
    super();
    this.store = around.store;
    this.clock = around.clock;
    this.ros = around.ros;
    this.scheduling = new HostScheduling(this, around.settings);
    this.reloader = new Reloader(this, around.settings, this.scheduling, hostLog);
  }

  /** Runs the library's missions by the schedules in the store. */
  get scheduler(): Scheduler {
    return this.scheduling.scheduler;
  }

  /** The charger rota, if the settings name one. */
  get rota(): RotaFollower | undefined {
    return this.scheduling.rota;
  }

  /** The first is the default one. */
  get executors(): HostedExecutor[] {
    return [...this.hosted.values()].filter((hosted) => hosted !== undefined);
  }

  /** The executor of this name, or the default one. Throws an InputError if there is none. */
  executor(name?: string): Executor {
    const { executors } = this;
    const hosted = name ? this.hosted.get(name) : executors[0];
    if (hosted) return hosted.executor;
    const names = executors.map((each) => each.name);
    throw InputError.at(
      HOST,
      'unknown-executor',
      `There is no executor "${name ?? ''}".${didYouMean(name ?? '', names, `Choose from: ${names.join(', ')}.`)}`,
    );
  }

  /** Makes one more executor. Claims do not reach from one to another, so give each robot to one of them. */
  async addExecutor(name: string, settings: ExecutorSettings = {}): Promise<Executor> {
    const own = checkHostSettings({ executors: { [name]: settings } }).executors?.[name] ?? {};
    if (this.closing) throw new Error('The host is closed.');
    if (this.hosted.has(name))
      throw InputError.at(HOST, 'duplicate-executor', `There is an executor "${name}" already.`);
    const { settings: host, store, clock, ros, placeOf } = this.around;
    const isFirst = this.hosted.size === 0;
    this.hosted.set(name, undefined);
    let hosted: HostedExecutor | undefined;
    try {
      const place = { host, store, clock, ros, isFirst, serves: true, scheduling: this.scheduling.forNodes };
      hosted = await hostExecutor(name, own, { ...place, ...placeOf?.(name) });
      if (this.closing) throw new Error('The host is closed.');
      this.hostLog.follow(name, hosted.executor, own.log, (level, line, isOwn) => {
        // The mission server passes the executor's own messages on to ROS.
        if (!isOwn) ros?.log(level, plainText(line));
      });
    } catch (error) {
      this.hosted.delete(name);
      await hosted?.executor.close();
      throw error;
    }
    this.hosted.set(name, hosted);
    this.emit('addExecutor', hosted);
    return hosted.executor;
  }

  /** Cancels its missions, waits until they have stopped, and tears its plugins down. */
  async removeExecutor(name: string): Promise<void> {
    const executor = this.executor(name);
    const hosted = this.executors.find((each) => each.executor === executor) as HostedExecutor;
    await executor.close().finally(() => {
      this.hostLog.forget(hosted.name);
      if (this.hosted.delete(hosted.name)) this.emit('removeExecutor', hosted);
    });
  }

  /**
   * Loads a module, or a YAML file of ROS nodes, into an executor while it runs, and gives the names of the plugins that
   * it brought. If one cannot be set up, none stays. `executor.plugins` lists them, and `executor.unload` unloads one.
   */
  async loadModule(file: string, executorName?: string): Promise<string[]> {
    const executor = this.executor(executorName);
    const names: string[] = [];
    try {
      for (const plugin of await loadPlugins(file, { ros: this.ros })) {
        await executor.load(plugin);
        names.push(plugin.name);
      }
    } catch (error) {
      const unloads = names.map((name) => () => executor.unload(name));
      await undo(unloads, (also) => this.log('error', messageOf(also)));
      throw error;
    }
    return names;
  }

  /** Goes on with an unfinished run on its own executor, as `store.resume` does. */
  async resume(id: string): Promise<Mission | undefined> {
    const owner = this.executors.find(({ executor }) => executor.commands.find(id));
    if (owner) return owner.executor.commands.resume(id);
    const run = this.store.history.find(id);
    return this.store.resume(run.id, this.executor(run.executor));
  }

  /** @internal Deletes a library mission without blocking. Gives the names of the schedules that have lost it. */
  async deleteMission(name: string): Promise<string[]> {
    const { library } = this.store;
    const deleting = library.deleting(library.need(name).name);
    const { value, stored } = this.scheduler.edit(() => this.scheduling.forgetMission(name));
    await this.clock.hold(Promise.all([library.edit([deleting]), stored]));
    return value;
  }

  /** Writes to the host's log, and on ROS to `/rosout`. */
  log(level: LogLevel, message: string): void {
    this.hostLog.write(level, message);
    this.ros?.log(level, message);
    this.around.onLog?.(level, message);
  }

  /**
   * What `serve` does at SIGHUP: opens the log files anew, and brings in the mission files and the schedules that have
   * changed. It logs what it took in, and what would need a restart if the settings are now those that `read` gives. It
   * never rejects: a mistake in a file is logged, and what was there stays.
   */
  reload(read?: () => Promise<HostSettings>): Promise<void> {
    return this.reloader.reload(read);
  }

  /** @internal Has something that starts missions, such as a server, stopped first when the host closes. The latest goes first. */
  onClose(stop: () => unknown): void {
    this.services.push(stop);
  }

  /** Stops the robots and leaves the running and queued missions in the store, to be resumed. */
  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  private async shutDown(): Promise<void> {
    const executors = this.executors.map(({ executor }) => executor);
    const reloaded = this.reloader.stop();
    const unscheduled = this.scheduling.stop();
    // The robots stop first: a server that is slow to close must not keep them moving.
    const suspended = Promise.allSettled(executors.map((executor) => executor.suspend()));
    const steps = [
      ...this.services.toReversed(),
      () => suspended,
      () => unscheduled,
      () => reloaded,
      ...executors.map((executor) => () => executor.close()),
    ];
    await undo(steps.toReversed(), (error) => this.log('error', `While closing: ${messageOf(error)}`));
    await this.release();
  }
}

/** Takes the steps back, last first. One that throws does not keep the others from it. */
async function undo(steps: readonly Step[], onError: (error: unknown) => void): Promise<void> {
  for (const step of steps.toReversed()) await Promise.resolve().then(step).catch(onError);
}

function storeOf(settings: HostSettings, { disk }: OpenHostOptions, taken: Step[]): Store {
  let file = settings.store;
  if (file === undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'missiontree-'));
    taken.push(() => rmSync(folder, { recursive: true, force: true }));
    file = join(folder, 'missiontree.db');
  }
  const store = openStore(file, { ...settings.history, disk });
  taken.push(() => store.close());
  return store;
}

/**
 * Opens the store, fills the library and makes the executors. Unfinished missions go on only if `resume` is set.
 *
 * @throws InputError if the settings, or a file that they name, cannot be used. Nothing is then left open.
 */
export async function openHost(hostSettings: HostSettings = {}, options: OpenHostOptions = {}): Promise<Host> {
  const settings = checkHostSettings(hostSettings);
  const { placeOf, onLog } = options;
  const log = new HostLog(settings.log, onLog !== undefined);
  const taken: Step[] = [() => log.close()];
  const release = () => undo(taken, (error) => log.write('error', `While closing: ${messageOf(error)}`));
  let host: Host | undefined;
  try {
    const store = storeOf(settings, options, taken);
    const missions = await readHostMissions(settings);
    const ros = options.ros === true ? await connectRos(settings.ros) : options.ros || undefined;
    if (options.ros === true) taken.push(() => ros?.close());
    const clock = options.clock ?? ros?.clock ?? new SystemClock();
    host = new Host({ settings, store, ros, clock, placeOf, onLog }, log, release);
    const executors = Object.entries(settings.executors ?? {});
    for (const [name, own] of executors) await host.addExecutor(name, own);
    if (executors.length === 0) await host.addExecutor('default');
    await importMissions(host, missions, { isReload: false });
    await host.scheduling.declare();
    warnOfUnfitMissions(host);
    await secureUnfinished(host);
    host.scheduling.start(options.schedules ?? true);
    resumeUnfinished(host, settings.resume);
    return host;
  } catch (error) {
    await (host ? host.close() : release());
    throw asInputError(error);
  }
}
