import type { Command } from 'commander';
import { wire } from '../../host/wiring/wiring.js';
import { catalogOf } from '../../mission/catalog.js';
import { writeOutput } from '../../platform/write-output.js';
import { formatModels, modelsOf } from '../../xml/format-models.js';
import { NODES, OUT } from '../options/shared-flags.js';
import { exitWhenFlushed, printJson, printOutput, reserveStdout } from '../terminal.js';

interface Flags {
  readonly nodes?: string[];
  readonly all?: boolean;
  readonly out?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('write a TreeNodesModel of the registered nodes, for Groot2')
    .option(...NODES)
    .option('--all', 'also the nodes that Groot2 has built in')
    .option(...OUT)
    .option('--json', 'print {models} as JSON')
    .action((flags: Flags) => write(flags).finally(exitWhenFlushed));
}

async function write({ nodes, all, out, json }: Flags): Promise<void> {
  if (json || !out) reserveStdout();
  const models = modelsOf(catalogOf(await wire({ nodeModules: nodes })).nodes.values(), { all });
  if (out) writeOutput(out, formatModels(models));
  if (json) printJson({ models });
  else if (!out) printOutput(formatModels(models));
}
