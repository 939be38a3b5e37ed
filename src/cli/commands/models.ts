import type { Command } from 'commander';
import { catalogOf } from '../../mission/catalog.js';
import { writeOutput } from '../../platform/write-output.js';
import { formatModels, modelsOf } from '../../xml/format-models.js';
import { executorFrom, type SettingFlags, wiringOf, withSettingOptions } from '../options/setting-options.js';
import { OUT } from '../options/shared-flags.js';
import { exitWhenFlushed, printJson, printOutput, reserveStdout } from '../terminal.js';

interface Flags extends SettingFlags {
  readonly all?: boolean;
  readonly out?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withSettingOptions(command, 'nodes')
    .description('write a TreeNodesModel of the registered nodes, for Groot2')
    .option('--all', 'also the nodes that Groot2 has built in')
    .option(...OUT)
    .option('--json', 'print {models} as JSON')
    .action((flags: Flags) => write(flags).finally(exitWhenFlushed));
}

async function write(flags: Flags): Promise<void> {
  const { all, out, json } = flags;
  if (json || !out) reserveStdout();
  const models = modelsOf(catalogOf(await wiringOf(await executorFrom(flags))).nodes.values(), { all });
  if (out) writeOutput(out, formatModels(models));
  if (json) printJson({ models });
  else if (!out) printOutput(formatModels(models));
}
