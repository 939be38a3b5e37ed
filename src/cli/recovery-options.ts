import type { Command } from 'commander';

export const DATA_OPTION = [
  '--data <file>',
  'named locations, postures and trajectories (NAME.data.yaml; for tasks also data.yaml)',
] as const;
export const RECOVERY_OPTION = [
  '--recovery <file>',
  'the rules for failures, and the monitors (NAME.recovery.yaml)',
] as const;

/** Adds the flags whose values are `RecoveryPaths`. */
export function withRecoveryOptions(command: Command): Command {
  return command
    .option(...RECOVERY_OPTION)
    .option('--assist', 'get help for any failure that would end the mission')
    .option('--no-assist', 'do not, whatever the rules say')
    .option(...DATA_OPTION);
}
