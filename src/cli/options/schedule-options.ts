import { type Command, Option } from 'commander';
import type { Schedule, ScheduleSettings } from '../../scheduling/schedules/schedule.js';
import { InputError } from '../../text/diagnostic.js';
import { durationSeconds, level, wholeNumber } from './flag-values.js';
import { addSetting } from './mission-options.js';
import { EXECUTOR } from './shared-flags.js';

/** The values of the flags that `withScheduleOptions` adds. */
export interface ScheduleFlags extends Partial<Omit<ScheduleSettings, 'when' | 'missions' | 'enabled'>> {
  readonly set?: Record<string, unknown>;
  readonly at?: string;
  readonly runs?: number;
  readonly interval?: number;
  readonly cron?: string;
  readonly event?: string;
  readonly topic?: string;
  readonly type?: string;
  readonly zone?: string;
  readonly gap?: string;
  readonly fold?: string;
}

const choice = (flags: string, description: string, ...choices: string[]) =>
  new Option(flags, description).choices(choices);

export function withScheduleOptions(command: Command): Command {
  const modes = ['at', 'cron', 'event', 'topic'];
  const mode = (name: string, value: string, description: string) =>
    new Option(`--${name} <${value}>`, description).conflicts(modes.filter((other) => other !== name));
  return command
    .optionsGroup('When:')
    .addOption(mode('at', 'time', 'daily at this time, such as 7:05'))
    .option('--runs <count>', 'with --at and --interval: this many runs a day', wholeNumber(1))
    .option('--interval <duration>', 'from the start of one run to that of the next', durationSeconds)
    .addOption(mode('cron', 'pattern', 'such as "30 7 * * MON-FRI"'))
    .option('--zone <zone>', 'of --at or --cron, such as Europe/Berlin or local (default: UTC)')
    .addOption(choice('--gap <rule>', 'for a time that the clocks jump over (default: run)', 'run', 'skip'))
    .addOption(choice('--fold <rule>', 'for a time that comes twice (default: first)', 'first', 'second'))
    .addOption(mode('event', 'name', 'each time a program triggers this event'))
    .addOption(mode('topic', 'topic', 'at each message on this ROS 2 topic'))
    .option('--type <type>', "the topic's type, such as std_msgs/msg/Empty")
    .optionsGroup('Rules:')
    .option(...EXECUTOR)
    .option('--robot <name>', 'the robot of the nodes that name none')
    .option('--set <key=value>', 'give a blackboard key its first value (repeatable)', addSetting)
    .option('--min-battery <level>', 'skip the run below this, such as 0.3 or 30%', level)
    .option('--timeout <duration>', 'cancel a run that takes longer (0: none)', durationSeconds)
    .addOption(
      choice('--overlap <rule>', 'while another run is under way (default: queue)', 'queue', 'skip', 'replace'),
    )
    .addOption(choice('--missed <rule>', 'for runs missed while switched off (default: skip)', 'skip', 'run'))
    .option('--grace <duration>', 'how late a run may be and not count as missed (default: 60)', durationSeconds)
    .addOption(choice('--on-failure <rule>', 'after a mission fails (default: stop)', 'stop', 'continue'))
    .optionsGroup('Options:');
}

const NEEDED: Record<string, readonly string[]> = { loop: ['at', 'runs', 'interval'], topic: ['type'] };

const given = (values: object) => Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));

/** The settings that the flags give. A trigger keeps what it had and the flags leave alone; the scheduler checks it. */
export function settingsFrom(flags: ScheduleFlags, before?: Schedule): Partial<ScheduleSettings> {
  const old = before?.when;
  const inputs = flags.set && { ...before?.inputs, ...flags.set };
  const { at, runs, interval, cron, event, topic, type, zone, gap, fold } = flags;
  const { name, executor, robot, minBattery, timeout, overlap, missed, grace, onFailure } = flags;
  const isLoop = runs !== undefined || interval !== undefined || old?.mode === 'loop';
  const modes = { cron, event, topic, [isLoop ? 'loop' : 'daily']: at ?? runs ?? interval };
  const mode = Object.keys(given(modes))[0] ?? old?.mode;
  if (mode === undefined) {
    throw InputError.at({ file: 'schedule' }, 'wrong-call', 'Say when it runs: give --at, --cron, --event or --topic.');
  }
  let kept: object = old?.mode === mode ? old : {};
  if (old && old.mode !== mode && 'zone' in old && mode !== 'event' && mode !== 'topic') {
    kept = { zone: old.zone, gap: old.gap, fold: old.fold, ...('at' in old && mode === 'loop' && { at: old.at }) };
  }
  const when = { ...kept, mode, ...given({ at, runs, interval, cron, event, topic, type, zone, gap, fold }) };
  const missing = (NEEDED[mode] ?? []).filter((key) => !(key in when)).map((key) => `--${key}`);
  if (missing.length > 0) {
    throw InputError.at({ file: 'schedule' }, 'wrong-call', `A ${mode} schedule also needs ${missing.join(' and ')}.`);
  }
  return given({ name, when, executor, robot, inputs, minBattery, timeout, overlap, missed, grace, onFailure });
}
