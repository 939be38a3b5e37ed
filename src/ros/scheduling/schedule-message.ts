import type { Schedule, ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import type { Scheduler } from '../../scheduling/schedules/scheduler.js';
import { daily } from '../../scheduling/schedules/wall-times.js';
import { DAY_MS, formatTimeOfDay, sinceMidnight } from '../../scheduling/time-of-day.js';
import { type RosTime, toMilliseconds, toRosTime } from '../messages/time.js';

const [MODE_ONCE, MODE_LOOP, MODE_TRANSIENT] = [0, 1, 2];
const MOST_REPEATS = 255;
/** A transient schedule's time that passed this recently means now, not tomorrow. */
const JUST_PASSED_MS = 10_000;

type Timing = {
  readonly start_time: {
    readonly hour: number;
    readonly minute: number;
    readonly second: number;
    readonly millisecond: number;
  };
  readonly mode: number;
  readonly loop_repeats: number;
  readonly loop_interval: RosTime;
};

/** `clearpath_mission_scheduler_msgs/Schedule`. */
export type ScheduleMessage = Timing & {
  readonly name: string;
  readonly uuid: string;
  readonly mission_ids: readonly string[];
  readonly min_battery: number;
  readonly timeout: RosTime;
  readonly enabled: boolean;
};

/** The message has no zones, so a time is given as that of its next run in UTC. Cron and triggers show as 00:00. */
function timingOf({ id, when }: Schedule, scheduler: Scheduler, now: number): Timing {
  const date = new Date(
    'at' in when ? daily(when.at, when)(now) : (when.mode === 'transient' && scheduler.next(id)?.dueAt) || 0,
  );
  const [hour, minute] = [date.getUTCHours(), date.getUTCMinutes()];
  return {
    start_time: { hour, minute, second: date.getUTCSeconds(), millisecond: date.getUTCMilliseconds() },
    mode: when.mode === 'loop' ? MODE_LOOP : when.mode === 'transient' ? MODE_TRANSIENT : MODE_ONCE,
    loop_repeats: when.mode === 'loop' ? Math.min(when.runs, MOST_REPEATS) : 0,
    loop_interval: toRosTime(when.mode === 'loop' ? when.interval * 1000 : 0),
  };
}

export function messageOfSchedule(schedule: Schedule, scheduler: Scheduler, now: number): ScheduleMessage {
  const { name, id: uuid, missions, minBattery, timeout, enabled } = schedule;
  const limits = { min_battery: minBattery, timeout: toRosTime(timeout * 1000) };
  return { name, uuid, ...timingOf(schedule, scheduler, now), mission_ids: missions, ...limits, enabled };
}

function triggerOf({ start_time, mode, loop_repeats, loop_interval }: Timing, now: number): ScheduleSettings['when'] {
  const { hour, minute, second, millisecond } = start_time;
  if (hour > 23 || minute > 59 || second > 59 || millisecond > 999) {
    throw new RangeError(`${hour}:${minute}:${second}.${millisecond} is not a time of day.`);
  }
  const time = Date.UTC(1970, 0, 1, hour, minute, second, millisecond);
  const at = formatTimeOfDay(time);
  if (mode === MODE_ONCE) return { mode: 'daily', at };
  if (mode === MODE_LOOP)
    return { mode: 'loop', at, runs: loop_repeats, interval: toMilliseconds(loop_interval) / 1000 };
  if (mode !== MODE_TRANSIENT)
    throw new RangeError(`There is no mode ${mode}. Use 0 (once), 1 (loop) or 2 (transient).`);
  const delay = sinceMidnight(time - now);
  return { mode: 'transient', delay: delay > DAY_MS - JUST_PASSED_MS ? 0 : delay / 1000 };
}

export function settingsOf(message: Omit<ScheduleMessage, 'uuid'>, now: number): ScheduleSettings {
  return {
    name: message.name,
    missions: message.mission_ids,
    when: triggerOf(message, now),
    // The wire has 32 bits, in which 0.3 is a little more than 0.3.
    minBattery: Number(message.min_battery.toPrecision(6)),
    timeout: toMilliseconds(message.timeout) / 1000,
    enabled: message.enabled,
  };
}

/** A client that sends back the timing it was shown must not wipe out a zone or a cron pattern that it cannot see. */
export function hasSameTiming(a: Timing, b: Timing): boolean {
  const key = ({ start_time: { hour, minute, second, millisecond }, mode, loop_repeats, loop_interval }: Timing) =>
    String([
      hour,
      minute,
      second,
      millisecond,
      mode,
      mode === MODE_LOOP && [loop_repeats, toMilliseconds(loop_interval)],
    ]);
  return key(a) === key(b);
}
