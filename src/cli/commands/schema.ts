import type { Command } from 'commander';
import { catalogOf } from '../../mission/catalog.js';
import { readMission } from '../../platform/read-mission.js';
import { writeOutput } from '../../platform/write-output.js';
import { describeModels } from '../../xml/check/describe-nodes.js';
import { formatSchema, type SchemaNode } from '../../xml/format-schema.js';
import { executorFrom, type SettingFlags, wiringOf, withSettingOptions } from '../options/setting-options.js';
import { MODELS, OUT } from '../options/shared-flags.js';
import { exitWhenFlushed, printJson, printOutput, reserveStdout } from '../terminal.js';

interface Flags extends SettingFlags {
  readonly models?: string[];
  readonly out?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  withSettingOptions(command, 'nodes')
    .description('write an XML Schema, from which editors complete and validate missions')
    .option(...MODELS)
    .option(...OUT)
    .option('--json', 'print {schema} as JSON')
    .action((flags: Flags) => write(flags).finally(exitWhenFlushed));
}

async function write(flags: Flags): Promise<void> {
  const { models = [], out, json } = flags;
  if (json || !out) reserveStdout();
  const wiring = await wiringOf(await executorFrom(flags));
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
