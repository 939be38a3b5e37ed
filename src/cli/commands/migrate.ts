import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { isTaskFile, readTasks } from '../../host/files/task-file.js';
import { catalogOf } from '../../mission/catalog.js';
import { readBytes } from '../../platform/read-file.js';
import { missionFiles } from '../../platform/read-mission.js';
import { findMissionFiles } from '../../platform/read-mission-folder.js';
import { writeOutput } from '../../platform/write-output.js';
import { decodeText } from '../../text/decode.js';
import { errorAt, formatDiagnostic, formatPlace, InputError } from '../../text/diagnostic.js';
import type { NodeType } from '../../tree/node-type.js';
import { formatMission } from '../../xml/format-mission.js';
import { type Migration, migrateMission } from '../../xml/migrate/migrate-mission.js';
import { XML_LIMITS } from '../../xml/parse-elements.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../options/reading-options.js';
import {
  executorFrom,
  type SettingFlags,
  settingOption,
  wiringOf,
  withHostOptions,
} from '../options/setting-options.js';
import { OUT, TREE } from '../options/shared-flags.js';
import { printJson } from '../terminal.js';

interface Flags extends ReadingFlags, SettingFlags {
  readonly out?: string;
  readonly inPlace?: boolean;
  readonly tree?: string;
  readonly data?: string;
  readonly json?: boolean;
}

interface MigratedFile extends Migration {
  readonly file: string;
  readonly changed: boolean;
}

export function define(command: Command): void {
  withHostOptions(withReadingOptions(command))
    .description('rewrite a mission of version 2 or 3, or a task file, as version 4, with the same meaning')
    .argument('<paths...>', 'a mission file; with --in-place, any files and folders')
    .option(...OUT)
    .option('--in-place', 'replace the files')
    .option(...TREE)
    .addOption(settingOption('--data'))
    .option('--json', 'print the result as JSON')
    .action(async (paths: string[], flags: Flags) => {
      if (flags.inPlace && flags.out) command.error('error: give --out or --in-place, not both');
      if (!flags.inPlace && (paths.length > 1 || isFolder(paths[0]))) {
        command.error('error: to migrate a folder or several files, add --in-place');
      }
      const chosen = await executorFrom(flags);
      const { host, settings } = chosen;
      const tasks = paths.find(isTaskFile);
      if (tasks && flags.inPlace) command.error(`error: ${tasks} becomes XML, so give --out and not --in-place`);
      if (tasks) return migrateTaskFile(tasks, { ...flags, data: settings.data });
      if ((flags.tree ?? flags.data) !== undefined) command.error('error: --tree and --data are for a task file');
      const nodes = [...catalogOf(await wiringOf(chosen)).nodes.values()];
      // All are read before any is written: one bad file changes nothing, and includes are read as they were.
      const results = paths
        .flatMap(findMissionFiles)
        .map((file) => migrate(file, { ...flags, subtrees: host.subtrees }, nodes));
      if (flags.inPlace) replaceAll(results);
      else if (flags.out) writeOutput(flags.out, results[0].xml);
      else if (!flags.json) process.stdout.write(results[0].xml);

      if (flags.json) printJson(flags.inPlace ? { files: results } : results[0]);
      else for (const result of results) report(result);
    });
}

async function migrateTaskFile(file: string, flags: Flags): Promise<void> {
  const definition = await readTasks(file, flags);
  const { trees, warnings } = definition;
  const xml = formatMission(definition);
  if (flags.out) writeOutput(flags.out, xml);
  if (flags.json) printJson({ file, changed: true, xml, from: 'tasks', warnings });
  else if (!flags.out) process.stdout.write(xml);
  for (const warning of flags.json ? [] : warnings) console.error(formatDiagnostic(warning));
  console.error('%s', `${file}: each task is now a tree of version 4 (${trees.length}). They need missiontree.`);
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function migrate(file: string, flags: Flags, nodes: readonly NodeType[]): MigratedFile {
  const bytes = readBytes(file, { maxBytes: XML_LIMITS.characters });
  const original = decodeText(bytes, file);
  const migration = migrateMission(original, {
    file,
    nodes,
    format: flags.format,
    files: missionFiles(readingOptions(flags)),
  });
  const xml = bytes.includes('\r\n') ? migration.xml.replaceAll('\n', '\r\n') : migration.xml;
  return { file, changed: migration.xml !== original, ...migration, xml };
}

function replaceAll(results: readonly MigratedFile[]): void {
  const doubts = results.flatMap(({ file, warnings }) =>
    warnings.filter((warning) => warning.code === 'ambiguous-format' && warning.file === file),
  );
  if (doubts.length > 0) {
    throw new InputError(doubts.map((doubt) => errorAt(doubt, doubt.code, `${doubt.message} No file was changed.`)));
  }
  for (const { file, xml, changed } of results) if (changed) writeOutput(file, xml);
}

function report({ file, from, changed, warnings, needsMissiontree }: MigratedFile): void {
  for (const warning of warnings) console.error(formatDiagnostic(warning));
  const count = needsMissiontree.length;
  const outcome = changed ? `version ${from} rewritten as version 4` : 'version 4 already';
  const needs = count === 1 ? '1 node needs missiontree' : `${count} nodes need missiontree`;
  console.error(
    `${file}: ${outcome}; ${count === 0 ? 'no node needs missiontree.' : `${needs}, as BehaviorTree.CPP 4 has no equal:`}`,
  );
  for (const need of needsMissiontree) console.error(`  ${formatPlace(need)} ${need.reason}`);
}
