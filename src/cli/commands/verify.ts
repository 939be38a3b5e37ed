import type { Command } from 'commander';
import { verify } from '../../rehearsal/verify/verify.js';
import { wholeNumber } from '../options/flag-values.js';
import { withWaypointOptions } from '../options/mission-argument.js';
import { prepare, type RehearsingFlags, withRehearsingOptions } from '../rehearsing/prepare.js';
import { runCases } from '../rehearsing/run-cases.js';
import { exitWhenFlushed } from '../terminal.js';

interface Flags extends RehearsingFlags {
  readonly maxStates?: number;
}

export function define(command: Command): void {
  withRehearsingOptions(command)
    .description("prove a scenario's expectations over every state that a mission can reach, or show how one breaks")
    .option('--max-states <count>', 'stop there, and prove nothing (default: 500000)', wholeNumber(1))
    .option('--save <folder>', 'write the scenario that replays each finding into this folder');
  withWaypointOptions(command).action((path: string, flags: Flags) => run(path, flags).finally(exitWhenFlushed));
}

function run(path: string, flags: Flags): Promise<void> {
  return runCases(path, flags, {
    async run(file, scenario, hooks) {
      const { definition, options } = await prepare(file, scenario, flags);
      console.error('%s', `Verifying ${file}: no robot, every leaf is stood in for.`);
      return verify(definition, { ...options, ...hooks, maxStates: flags.maxStates });
    },
    progressText: ({ done, waiting }) => `${done} states found, ${waiting} waiting. Ctrl-C reports on those so far.`,
  });
}
