import { type Command, InvalidArgumentError } from 'commander';
import type { ReadMissionOptions } from '../../platform/read-mission.js';
import type { FormatVersion } from '../../tree/definition.js';
import { repeated } from './flag-values.js';

/** The values of the flags that `withReadingOptions` adds. */
export interface ReadingFlags {
  readonly format?: FormatVersion;
  readonly subtrees?: readonly string[];
}

/** Adds the flags that every command has which reads a mission file. */
export function withReadingOptions(command: Command): Command {
  return command
    .option('--format <version>', 'the version of files that have no BTCPP_format: 2, 3 or 4', parseFormat)
    .option(
      '--subtrees <folder>',
      'a folder of trees that may be called without an include (repeatable; the later wins)',
      repeated,
    );
}

export function readingOptions({ format, subtrees }: ReadingFlags): ReadMissionOptions {
  return { format, subtrees };
}

function parseFormat(text: string): FormatVersion {
  const version = Number(text);
  if (version === 2 || version === 3 || version === 4) return version;
  throw new InvalidArgumentError('It is a version of BehaviorTree.CPP: 2, 3 or 4.');
}
