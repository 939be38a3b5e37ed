import type { Command } from 'commander';
import { wire } from '../../host/wiring.js';
import { catalogOf } from '../../mission/catalog.js';
import { writeOutput } from '../../platform/read-file.js';
import { modelsOf, writeModels } from '../../xml/write-models.js';
import { repeated } from '../reading-options.js';
import { exitWhenFlushed, printJson, printOutput, reserveStdout } from '../terminal.js';

interface Flags {
  readonly nodes?: string[];
  readonly all?: boolean;
  readonly output?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('write a TreeNodesModel of the registered nodes, for Groot2')
    .option('--nodes <file>', 'a JavaScript module of nodes, or YAML that declares ROS nodes (repeatable)', repeated)
    .option('--all', 'also the nodes that Groot2 has built in')
    .option('-o, --output <file>', 'write there, not to standard output')
    .option('--json', 'print {models} as JSON')
    .action((flags: Flags) => write(flags).finally(exitWhenFlushed));
}

async function write({ nodes, all, output, json }: Flags): Promise<void> {
  if (json || !output) reserveStdout();
  const models = modelsOf(catalogOf(await wire({ nodeModules: nodes })).nodes.values(), { all });
  if (output) writeOutput(output, writeModels(models));
  if (json) printJson({ models });
  else if (!output) printOutput(writeModels(models));
}
