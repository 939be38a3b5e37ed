// From `--host` and the flags of ./setting-flags.ts to the settings of an executor.
import { type Command, Option } from 'commander';
import { type Wiring, wire } from '../../host/assembly/assemble.js';
import { completeFor } from '../../host/assembly/complete-settings.js';
import type { ExecutorSettings } from '../../host/executor-settings.js';
import type { HostSettings } from '../../host/host-settings.js';
import type { ChosenExecutor } from '../../host/one-run.js';
import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { REACHES, type Reach, SETTING_FLAGS, type SettingFlag } from './setting-flags.js';
import { EXECUTOR, HOST, withoutDefault } from './shared-flags.js';

/** The flags that choose settings. Those of `SETTING_FLAGS` are beside them, and only `executorFrom` reads them. */
export interface SettingFlags {
  readonly host?: string;
  readonly executor?: string;
  readonly store?: string;
  readonly subtrees?: readonly string[];
}

export function optionOf({ flags, help, beside, repeatable, parse, choices }: SettingFlag<unknown>): Option {
  const option = new Option(
    flags,
    `${help}${beside ? ` (default: ${beside})` : ''}${repeatable ? ' (repeatable)' : ''}`,
  );
  if (choices) option.choices(choices);
  return parse ? option.argParser(parse as (text: string, earlier: unknown) => unknown) : option;
}

/** One flag of the table, such as `--data`, for a command that has no use for the others. */
export function settingOption(name: string): Option {
  return optionOf(SETTING_FLAGS.find(({ flags }) => flags.split(' ')[0] === name) as SettingFlag<unknown>);
}

/** The key under which commander gives its value. */
export const keyOf = ({ flags }: SettingFlag<unknown>): string => new Option(flags).attributeName();

export function withHostOptions(command: Command): Command {
  return command.option(...withoutDefault(HOST)).option(...EXECUTOR);
}

/** Adds `--host`, `--executor`, and the flags for settings that such a command has. */
export function withSettingOptions(command: Command, reach: Reach): Command {
  const reaches: readonly unknown[] = REACHES.slice(0, REACHES.indexOf(reach) + 1);
  withHostOptions(command);
  for (const flag of SETTING_FLAGS.filter((each) => reaches.includes(each.reach))) {
    const option = optionOf(flag);
    command.addOption(flag.simulated ? option.helpGroup('Simulated floor and robots:').conflicts('ros') : option);
  }
  return command;
}

/** The settings, with what the flags say in the place of what they said. */
export function withFlags(given: ExecutorSettings, flags: object): ExecutorSettings {
  const settings = { ...given };
  for (const flag of SETTING_FLAGS) {
    const key = keyOf(flag);
    const value: unknown = Reflect.get(flags, key);
    if (value !== undefined) Object.assign(settings, flag.set?.(value, settings) ?? { [key]: value });
  }
  return settings;
}

/** Throws an InputError for a flag that needs `--ros` and is without it. */
export function refuseRealFlags(flags: object): void {
  const stray = SETTING_FLAGS.find((flag) => flag.real && Reflect.get(flags, keyOf(flag)));
  if (stray) throw InputError.at({ file: `--${keyOf(stray)}` }, 'wrong-call', 'It is for real robots. Add --ros.');
}

/** The executor that `--host` and `--executor` choose, or else one with no settings, as the other flags change it. */
export async function executorFrom(flags: SettingFlags): Promise<ChosenExecutor> {
  const { host: hostFile } = flags;
  const written: HostSettings =
    hostFile === undefined ? {} : await (await import('../../host/host-file.js')).readHostFile(hostFile);
  const [first = 'default', ...others] = Object.keys(written.executors ?? {});
  const { executor: name = first } = flags;
  const names = [first, ...others];
  if (hostFile !== undefined && !names.includes(name)) {
    const advice = didYouMean(name, names, `Choose from: ${names.join(', ')}.`);
    throw InputError.at({ file: hostFile }, 'unknown-executor', `There is no executor "${name}".${advice}`);
  }
  const settings = withFlags(written.executors?.[name] ?? {}, flags);
  const host = {
    ...written,
    store: flags.store ?? written.store,
    subtrees: [...(written.subtrees ?? []), ...(flags.subtrees ?? [])],
    executors: { ...written.executors, [name]: settings },
  };
  return { name, settings, host, hostFile };
}

/** Without a host's file a mission has the executor to itself, and brings the files beside it and its own robots. */
export function settingsFor({ settings, hostFile }: ChosenExecutor, mission: TreeDefinition): ExecutorSettings {
  return hostFile === undefined ? completeFor(settings, mission) : settings;
}

/** Every node and plugin of the chosen executor, for a command that runs nothing. */
export function wiringOf({ settings, host }: ChosenExecutor): Promise<Wiring> {
  return wire(settings, { reading: host });
}
