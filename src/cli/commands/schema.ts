import type { Command } from 'commander';
import { wire } from '../../host/wiring/wiring.js';
import { catalogOf } from '../../mission/catalog.js';
import { readMission } from '../../platform/read-mission.js';
import { writeOutput } from '../../platform/write-output.js';
import { describeModels } from '../../xml/check/describe-nodes.js';
import { formatSchema, type SchemaNode } from '../../xml/format-schema.js';
import { MODELS, NODES, OUT } from '../options/shared-flags.js';
import { exitWhenFlushed, printJson, printOutput, reserveStdout } from '../terminal.js';

interface Flags {
  readonly nodes?: string[];
  readonly models?: string[];
  readonly out?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('write an XML Schema, from which editors complete and validate missions')
    .option(...NODES)
    .option(...MODELS)
    .option(...OUT)
    .option('--json', 'print {schema} as JSON')
    .action((flags: Flags) => write(flags).finally(exitWhenFlushed));
}

async function write({ nodes, models = [], out, json }: Flags): Promise<void> {
  if (json || !out) reserveStdout();
  const wiring = await wire({ nodeModules: nodes });
  const catalog = catalogOf(wiring);
  const palettes = await Promise.all(models.map((file) => readMission(file)));
  const described = describeModels(
    palettes.flatMap(({ models }) => models),
    catalog,
    wiring.nodes,
  );
  const schema = formatSchema(new Map<string, SchemaNode>([...catalog.nodes, ...described]).values(), catalog.enums);
  if (out) writeOutput(out, schema);
  if (json) printJson({ schema });
  else if (!out) printOutput(schema);
}
