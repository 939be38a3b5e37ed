import type { Executor } from '../mission/executor.js';
import { readText } from '../platform/read-file.js';
import { CHARGING_ASSIGNMENTS, serveRota } from '../ros/scheduling/serve-rota.js';
import { SCHEDULER_TYPES, serveScheduler } from '../ros/scheduling/serve-scheduler.js';
import { serveTopicTriggers } from '../ros/scheduling/topic-triggers.js';
import type { SchedulingOptions } from '../scheduling/plugin.js';
import { checkRota } from '../scheduling/rotas/check-rota.js';
import { MAX_ROTA_BYTES, parseRota } from '../scheduling/rotas/read-rota.js';
import { RotaFollower } from '../scheduling/rotas/rota-follower.js';
import { libraryRunner, outcomeOf } from '../scheduling/schedules/library-runner.js';
import type { MissionRunner } from '../scheduling/schedules/run-queue.js';
import { isUnfinished, type ScheduleRun } from '../scheduling/schedules/schedule.js';
import { Scheduler } from '../scheduling/schedules/scheduler.js';
import { LONGEST_EXPORT } from '../scheduling/schedules/transfer.js';
import { formatDiagnostic, InputError, messageOf } from '../text/diagnostic.js';
import type { HostParts } from './host-parts.js';
import type { HostSettings, RotaSettings } from './host-settings.js';

/** Brings the schedules of the file that the settings name into the scheduler. Throws an InputError. */
export function declareSchedules(scheduler: Scheduler, { schedules: file }: HostSettings): void {
  const text = file === undefined ? 'schedules: []' : readText(file, { maxBytes: LONGEST_EXPORT });
  scheduler.declare(text, file ?? 'schedules');
}

/** A host's scheduler and charger rota, and their faces on ROS. */
export class HostScheduling {
  readonly scheduler: Scheduler;
  readonly rota: RotaFollower | undefined;
  readonly forNodes: Pick<SchedulingOptions, 'scheduler' | 'rota'>;
  private readonly faces: { close(): unknown }[] = [];
  private stopping = false;

  constructor(
    private readonly host: HostParts,
    settings: HostSettings,
  ) {
    const { store, clock } = host;
    this.scheduler = new Scheduler({ clock, storage: store.schedules, missions: this.runner() })
      .on('run', (run) => this.log(run))
      .on('error', (error) => host.log('error', `The schedules cannot be stored: ${messageOf(error)}`));
    store.library.on('delete', (mission) => this.scheduler.forgetMission(mission));
    declareSchedules(this.scheduler, settings);
    this.followResumedMissions();
    this.rota = settings.rota && this.follow(settings.rota);
    this.forNodes = { scheduler: () => this.scheduler, rota: this.rota };
  }

  start(byThemselves: boolean): void {
    const { host, scheduler, rota } = this;
    const { ros } = host;
    scheduler.start({ onRequestOnly: !byThemselves });
    if (!byThemselves) return;
    if (!scheduler.clockIsSet)
      host.log('warning', 'The clock has not been set. No schedule runs by its time until it is.');
    for (const { name, enabled, when, executor } of scheduler.list()) {
      const warn = (cause: string) => enabled && host.log('warning', `The schedule "${name}" cannot run: ${cause}`);
      if (when.mode === 'topic' && !ros) warn('it waits for a ROS topic. Start with --ros.');
      if (executor && !host.executors.some((hosted) => hosted.name === executor))
        warn(`there is no executor "${executor}".`);
    }
    if (!ros) return;
    this.faces.push(serveTopicTriggers(ros, scheduler));
    const missing = SCHEDULER_TYPES.find((type) => !ros.hasType(type));
    if (missing)
      host.log('info', `mission_scheduler/ is not offered, since ${missing.split('/')[0]} is not installed.`);
    else this.faces.push(serveScheduler(ros, scheduler));
    if (rota && ros.hasType(CHARGING_ASSIGNMENTS)) this.faces.push(serveRota(ros, rota));
    else if (rota) host.log('warning', 'The charger rota is not published, since rmf_fleet_msgs is not installed.');
  }

  /** It cancels no mission: the host suspends them, so that they can be resumed. */
  async stop(): Promise<void> {
    this.stopping = true;
    await this.scheduler.stop();
    await Promise.allSettled(this.faces.splice(0).map(async (face) => face.close()));
  }

  /** A run that the last process left goes on when its mission does, and so only if the owner has asked for that. */
  private followResumedMissions(): void {
    const cutOff = this.scheduler.runs().filter((run) => isUnfinished(run) || run.status === 'INTERRUPTED');
    const runs = new Map(cutOff.map((run) => [run.missionId, run]));
    const follow = (executor: Executor) =>
      executor.on('start', (mission) => {
        const run = runs.get(mission.id);
        if (!run) return;
        runs.delete(mission.id);
        this.scheduler.resume(run, {
          payload: mission.blackboard.get('payload'),
          rejoin: (cancel) => this.unlessStopping(cancel, (signal) => outcomeOf(mission, executor, signal)),
        });
      });
    this.host.on('addExecutor', ({ executor }) => follow(executor));
  }

  /** Passes an abort on, but for the one that `stop` causes. */
  private async unlessStopping<T>(signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const cancel = new AbortController();
    const passOn = () => this.stopping || cancel.abort();
    signal.addEventListener('abort', passOn);
    try {
      return await work(cancel.signal);
    } finally {
      signal.removeEventListener('abort', passOn);
    }
  }

  private runner(): MissionRunner {
    const { host } = this;
    const library = { get: (mission: string) => host.store.library.get(mission)?.definition };
    return {
      has: (mission) => library.get(mission) !== undefined,
      run: (mission, context) => {
        const runner = libraryRunner(host.executor(context.schedule.executor), library);
        return this.unlessStopping(context.signal, (signal) => runner.run(mission, { ...context, signal }));
      },
      battery: ({ executor: name }) => {
        const executor = host.executor(name);
        return host.executors.find((hosted) => hosted.executor === executor)?.base.battery?.()?.level;
      },
    };
  }

  /** A rota that would send two robots to one charger is refused. */
  private follow({ file, zone, carryOver }: RotaSettings): RotaFollower {
    const rota = parseRota(readText(file, { maxBytes: MAX_ROTA_BYTES }), { file });
    const problems = checkRota(rota);
    if (problems.some(({ severity }) => severity === 'error')) throw new InputError(problems);
    for (const warning of problems) this.host.log('warning', formatDiagnostic(warning));
    return new RotaFollower(rota, { clock: this.host.clock, zone, carryOver });
  }

  private log(run: ScheduleRun): void {
    const { scheduleName, status, reason } = run;
    const level = isUnfinished(run) ? 'debug' : status === 'SUCCEEDED' ? 'info' : 'warning';
    this.host.log(level, `Schedule "${scheduleName}": ${status}${reason ? `. ${reason}` : ''}`);
  }
}
