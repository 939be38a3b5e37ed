/** Seconds, or text with units: `90`, `'1.5 min'`, `'1h 30m'`. */
export type Duration = number | string;

/** Where a time of day is meant, and what daylight saving does to it. */
export interface ZoneRules {
  /** An IANA name, `UTC` (the default), `local`, or an offset such as `+05:30`. */
  readonly zone: string;
  /** A time that the clocks jump over: `run` at the jump (the default), or `skip` it that day. */
  readonly gap: 'run' | 'skip';
  /** A time that comes twice: run at the `first` (the default) or the `second`. */
  readonly fold: 'first' | 'second';
}

type Trigger<Seconds, Rules> =
  /** Once a day. */
  | ({ readonly mode: 'daily'; readonly at: string } & Rules)
  /** `runs` times a day, the first included, at a fixed `interval` from start to start. */
  | ({ readonly mode: 'loop'; readonly at: string; readonly runs: number; readonly interval: Seconds } & Rules)
  | ({ readonly mode: 'cron'; readonly cron: string } & Rules)
  /** Once, after the delay. Its run is stored at once. The schedule is deleted when that comes due. */
  | { readonly mode: 'transient'; readonly delay: Seconds }
  /** At each `Scheduler.trigger` of this event. */
  | { readonly mode: 'event'; readonly event: string }
  /** At each message on a ROS 2 topic; `type` is such as `std_msgs/msg/Empty`. */
  | { readonly mode: 'topic'; readonly topic: string; readonly type: string };

/** When a schedule runs. */
export type ScheduleTrigger = Trigger<number, ZoneRules>;

/** Library missions that run one after another, and when. Durations are in seconds. */
export interface Schedule {
  readonly id: string;
  readonly name: string;
  /** Their names in the library, in the order of running. */
  readonly missions: readonly string[];
  readonly when: ScheduleTrigger;
  /** A schedule with no missions is never enabled. */
  readonly enabled: boolean;
  /** Whose queue its missions go to. Empty: the default one. */
  readonly executor: string;
  /** The robot of the nodes that name none. By default the executor's first. */
  readonly robot?: string;
  /** The first values of each mission's keys. */
  readonly inputs?: Readonly<Record<string, unknown>>;
  /** From 0 to 1, for each robot that the run uses. Below it, or if the level is unknown, the run is skipped. 0 asks for nothing. */
  readonly minBattery: number;
  /** Seconds for a whole run, from its start. 0, the default, is no limit. */
  readonly timeout: number;
  /** If it would have to wait for another run: `queue` behind it (the default), `skip` this one, or cancel and `replace` it. */
  readonly overlap: 'queue' | 'skip' | 'replace';
  /** Runs whose time passed unseen: `skip` them (the default), or `run` the latest, once. */
  readonly missed: 'skip' | 'run';
  /** A run that is at most this many seconds late does not count as missed. The default is 60. */
  readonly grace: number;
  /** After a mission fails: `stop` (the default), or `continue` with the next. */
  readonly onFailure: 'stop' | 'continue';
}

/** What a user gives to make a schedule. */
export interface ScheduleSettings extends Partial<Omit<Schedule, 'id' | 'when' | 'timeout' | 'grace'>> {
  readonly name: string;
  readonly when: Trigger<Duration, Partial<ZoneRules>>;
  /** Seconds, or text with units. By default there is no limit. */
  readonly timeout?: Duration;
  /** Seconds, or text with units. 60 by default. */
  readonly grace?: Duration;
}

/** One run of a schedule, or one that did not take place. Moments are in milliseconds since the Unix epoch. */
export interface ScheduleRun {
  readonly id: string;
  readonly scheduleId: string;
  readonly scheduleName: string;
  /** Its time came, its event or topic did, or `runNow` asked for it. */
  readonly cause: 'time' | 'trigger' | 'request';
  /** When it was to start. */
  readonly dueAt: number;
  /** INTERRUPTED: the process ended first; it goes on if its mission is resumed. One MISSED run stands for all that were missed in a row. */
  readonly status: 'WAITING' | 'RUNNING' | 'SUCCEEDED' | 'FAILED' | 'CANCELED' | 'SKIPPED' | 'MISSED' | 'INTERRUPTED';
  readonly startedAt?: number;
  readonly endedAt?: number;
  /** The mission that is waiting or running, or that ran last. */
  readonly mission?: string;
  /** Its place among the schedule's missions, from 0. */
  readonly position?: number;
  /** Its id in the executor and the history. */
  readonly missionId?: string;
  /** The first failure that it has gone on after, by `onFailure: 'continue'`. */
  readonly failure?: string;
  /** Why it did not succeed. */
  readonly reason?: string;
}

export const isTransient = ({ when }: Schedule): boolean => when.mode === 'transient';

export function isUnfinished({ status }: ScheduleRun): boolean {
  return status === 'WAITING' || status === 'RUNNING';
}

export function interrupted(run: ScheduleRun): ScheduleRun {
  return { ...run, status: 'INTERRUPTED', reason: 'The process ended during this run.' };
}
