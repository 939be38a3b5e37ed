import { readText } from '../platform/read-file.js';
import { CHARGING_ASSIGNMENTS, serveRota } from '../ros/scheduling/serve-rota.js';
import { SCHEDULER_TYPES, serveScheduler } from '../ros/scheduling/serve-scheduler.js';
import { serveTopicTriggers } from '../ros/scheduling/topic-triggers.js';
import type { SchedulingOptions } from '../scheduling/plugin.js';
import { checkRota } from '../scheduling/rotas/check-rota.js';
import { MAX_ROTA_BYTES, parseRota } from '../scheduling/rotas/read-rota.js';
import { RotaFollower } from '../scheduling/rotas/rota-follower.js';
import type { MissionRunner } from '../scheduling/schedules/mission-runner.js';
import { isUnfinished, type ScheduleRun } from '../scheduling/schedules/schedule.js';
import { Scheduler } from '../scheduling/schedules/scheduler.js';
import { LONGEST_EXPORT } from '../scheduling/schedules/transfer.js';
import type { Library } from '../store/library.js';
import { formatDiagnostic, InputError, messageOf } from '../text/diagnostic.js';
import type { HostParts } from './host-parts.js';
import type { HostSettings, RotaSettings } from './host-settings.js';

/** Brings the schedules of the file that the settings name into the scheduler. Throws an InputError. */
export function declareSchedules(
  scheduler: Scheduler,
  library: Library,
  { schedules: file }: HostSettings,
): ReturnType<Scheduler['declare']> {
  const text = file === undefined ? 'schedules: []' : readText(file, { maxBytes: LONGEST_EXPORT });
  return scheduler.declare(text, file ?? 'schedules', (mission) => library.declarations.has(mission));
}

/** A host's scheduler and charger rota, and their faces on ROS. */
export class HostScheduling {
  readonly scheduler: Scheduler;
  readonly rota: RotaFollower | undefined;
  readonly forNodes: Pick<SchedulingOptions, 'scheduler' | 'rota'>;
  private readonly faces: { close(): unknown }[] = [];

  constructor(
    private readonly host: HostParts,
    private readonly settings: HostSettings,
  ) {
    const { store, clock } = host;
    this.scheduler = new Scheduler({ clock, storage: store.schedules, missions: this.runner() })
      .on('run', (run) => this.log(run))
      .on('error', (error) => host.log('error', `The schedules cannot be stored: ${messageOf(error)}`));
    store.library.on('delete', (mission) => this.forgetMission(mission));
    this.rota = settings.rota && this.follow(settings.rota);
    this.forNodes = { scheduler: () => this.scheduler, rota: this.rota };
  }

  /** Brings in the file of schedules. Gives the names of those that it set, and of those that it dropped. */
  async declare(): Promise<ReturnType<Scheduler['declare']>> {
    const { host, scheduler, settings } = this;
    const { value, stored } = scheduler.edit(() => declareSchedules(scheduler, host.store.library, settings));
    await stored;
    for (const { name, missions } of scheduler.list()) {
      for (const mission of missions.filter((each) => !host.store.library.get(each)))
        host.log('warning', `The schedule "${name}" will fail at "${mission}", which is not in the library.`);
    }
    return value;
  }

  /** Takes a mission out of every schedule, and gives their names. */
  forgetMission(mission: string): string[] {
    const names = this.scheduler.list().flatMap(({ name, missions }) => (missions.includes(mission) ? name : []));
    this.scheduler.forgetMission(mission);
    for (const name of names)
      this.host.log('warning', `"${mission}" was deleted, and has left the schedule "${name}".`);
    return names;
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
    this.scheduler.suspend();
    await Promise.allSettled(this.faces.splice(0).map(async (face) => face.close()));
  }

  private runner(): MissionRunner {
    const { host } = this;
    const library = { get: (mission: string) => host.store.library.get(mission)?.definition };
    return {
      library,
      has: (mission) => library.get(mission) !== undefined,
      executorOf: ({ executor }) => host.executor(executor),
      battery({ executor: name }, robot) {
        const hosted = host.executors.find(({ executor }) => executor === host.executor(name));
        return (robot === undefined ? hosted?.base : hosted?.robots?.bases.get(robot))?.battery?.()?.level;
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
