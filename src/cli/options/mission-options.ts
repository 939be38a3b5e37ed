import { type Command, InvalidArgumentError } from 'commander';
import { TREE } from './shared-flags.js';

/** The values of the flags that `withMissionOptions` adds. */
export interface MissionFlags {
  readonly tree?: string;
  readonly set?: Record<string, unknown>;
}

/** Adds the flags that every command has which starts a mission. */
export function withMissionOptions(command: Command): Command {
  return command
    .option(...TREE)
    .option('--set <key=value>', 'give a blackboard key its first value (repeatable)', addSetting);
}

/** A number or a truth value is taken as one only if it is written back the same, so that `007` stays what it is. */
function settingValue(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

export function addSetting(setting: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [, key, text] = /^\s*@?([^=\s]+)\s*=(.*)$/s.exec(setting) ?? [];
  if (!key) throw new InvalidArgumentError('Write it as key=value, such as shelf=A3.');
  return { ...earlier, [key]: settingValue(text) };
}
