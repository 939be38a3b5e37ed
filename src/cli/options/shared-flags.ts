// The flags that mean the same in several commands, as arguments for `command.option`.
import { durationMs, outputPath, repeated, svgPath, wholeNumber } from './flag-values.js';

export const HOST_FILE = 'missiontree.yaml';

export const OUT = ['-o, --out <file>', 'write to this file, not to standard output', outputPath] as const;
export const GANTT = ['--gantt <file.svg>', 'draw a Gantt chart', svgPath] as const;
export const SEED = ['--seed <number>', 'settles all random choices (default: 1)', wholeNumber(0)] as const;
export const HOST = ['--host <file>', `a host's file (default: ${HOST_FILE}, if nothing else is named)`] as const;
export const ROS = ['--ros', 'drive the real robots, over ROS 2; --ros-args may follow'] as const;
export const STORE = ['--store <file>', 'the SQLite file with the library, the schedules and the runs'] as const;
export const RESUME = ['--resume', 'go on with the missions that the last process left unfinished'] as const;
export const URL_FLAG = ['--url <url>', 'a running host; its token is read from MISSIONTREE_TOKEN'] as const;
export const EXECUTOR = ['--executor <name>', "one of the host's executors (default: its first)"] as const;
export const TREE = ['--tree <id>', 'the tree or task to take, in place of the main one'] as const;

export const MODELS = [
  '--models <file>',
  'a file whose TreeNodesModel stands for nodes (repeatable)',
  repeated,
] as const;

export function timeLimit(usual: string) {
  return ['--time-limit <duration>', `stop after this long (default: ${usual})`, durationMs] as const;
}

/** For a command that has no one mission, beside which the file could be. */
export function withoutDefault([flags, description]: readonly [string, string]) {
  return [flags, description.replace(/ \(default: .*\)$/, '')] as const;
}
export const DISCARD = ['--discard', 'end an unfinished mission from an earlier process with no cleanup'] as const;
