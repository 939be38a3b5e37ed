import type { Command } from 'commander';
import { wire } from '../../host/wiring.js';
import { catalogOf } from '../../mission/catalog.js';
import { writeOutput } from '../../platform/read-file.js';
import { readMission } from '../../platform/read-mission.js';
import { describeModels } from '../../xml/check/describe-nodes.js';
import { type SchemaNode, writeSchema } from '../../xml/write-schema.js';
import { repeated } from '../reading-options.js';
import { exitWhenFlushed, printJson, printOutput, reserveStdout } from '../terminal.js';

interface Flags {
  readonly nodes?: string[];
  readonly models?: string[];
  readonly output?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('write an XML Schema, from which editors complete and validate missions')
    .option('--nodes <file>', 'a JavaScript module of nodes, or YAML that declares ROS nodes (repeatable)', repeated)
    .option('--models <file>', 'a file whose TreeNodesModel stands for nodes (repeatable)', repeated)
    .option('-o, --output <file>', 'write there, not to standard output')
    .option('--json', 'print {schema} as JSON')
    .action((flags: Flags) => write(flags).finally(exitWhenFlushed));
}

async function write({ nodes, models = [], output, json }: Flags): Promise<void> {
  if (json || !output) reserveStdout();
  const wiring = await wire({ nodeModules: nodes });
  const catalog = catalogOf(wiring);
  const palettes = await Promise.all(models.map((file) => readMission(file)));
  const described = describeModels(
    palettes.flatMap(({ models }) => models),
    catalog,
    wiring.nodes,
  );
  const schema = writeSchema(new Map<string, SchemaNode>([...catalog.nodes, ...described]).values(), catalog.enums);
  if (output) writeOutput(output, schema);
  if (json) printJson({ schema });
  else if (!output) printOutput(schema);
}
