import type { Command } from 'commander';
import { DATA, RECOVERY } from './shared-flags.js';

/** Adds the flags whose values are `RecoveryPaths`. */
export function withRecoveryOptions(command: Command): Command {
  return command
    .option(...RECOVERY)
    .option('--assist', 'get help for any failure that would end the mission')
    .option('--no-assist', 'do not, whatever the rules say')
    .option(...DATA);
}
