import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { checkFiles } from '../../host/check/check-files.js';
import type { RecoveryPaths } from '../../host/wiring/recovery.js';
import { loadNodeModules } from '../../host/wiring/wiring.js';
import { counted } from '../../text/counted.js';
import { InputError } from '../../text/diagnostic.js';
import { repeated } from '../options/flag-values.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../options/reading-options.js';
import { ARMS, DATA, HOST, HOST_FILE, LOCATIONS, MODELS, NODES, RECOVERY, TREE } from '../options/shared-flags.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';
import { type ReportFlags, reportCheck } from '../views/diagnostic-report.js';

interface Flags extends RecoveryPaths, ReadingFlags, ReportFlags {
  readonly models?: string[];
  readonly nodes?: string[];
  readonly set?: string[];
  readonly allowUnknown?: boolean;
  readonly locations?: string;
  readonly arms?: string;
  readonly tree?: string;
  readonly host?: string;
}

const SET_BY_HOST = ['nodes', 'locations', 'arms', 'recovery', 'data'] as const;

export function define(command: Command): void {
  withReadingOptions(command)
    .description("find the mistakes in missions without running them; with a host's file, against its executors")
    .argument(
      '[paths...]',
      `mission files, task files, Groot projects and folders (default: the missions of ${HOST_FILE})`,
    )
    .option(...MODELS)
    .option(...NODES)
    .option('--allow-unknown', 'only warn of nodes that are neither defined nor modelled')
    .option('--set <key>', 'a key that the mission is given at its start; "=value" may follow (repeatable)', repeated)
    .option(...LOCATIONS)
    .option(...ARMS)
    .option(...RECOVERY)
    .option(...DATA)
    .option(...TREE)
    .addOption(new Option(...HOST).conflicts([...SET_BY_HOST]))
    .option('--strict', 'exit with 1 for warnings too')
    .option('--json', 'print {diagnostics} as JSON')
    .addOption(new Option('--github', 'print annotations for GitHub Actions').conflicts('json'))
    .action((paths: string[], flags: Flags) => check(paths, flags).finally(exitWhenFlushed));
}

async function check(named: string[], flags: Flags): Promise<void> {
  const { models, allowUnknown, locations, json } = flags;
  if (json) reserveStdout();
  const { paths, host } = subjectOf(named, flags);
  const given = flags.set?.map((assignment) => assignment.split('=')[0].trim().replace(/^@/, ''));
  const wiring = await loadNodeModules(flags.nodes);
  const options = {
    ...readingOptions(flags),
    ...wiring,
    models,
    allowUnknown,
    given,
    locations,
    arms: flags.arms,
    recovery: flags.recovery,
    data: flags.data,
    tree: flags.tree,
  };
  const { files, diagnostics } =
    host === undefined
      ? await checkFiles(paths, options)
      : await (await import('../../host/check/check-host.js')).checkForHost(host, paths, options);
  reportCheck(diagnostics, counted(files.length, 'file'), flags);
}

/** With nothing named it is the host's file in this folder. That file is no mission, so it may also be named alone. */
function subjectOf(paths: string[], flags: Flags): { readonly paths: string[]; readonly host?: string } {
  const [first = HOST_FILE] = paths;
  const isHostFile = paths.length <= 1 && basename(first) === HOST_FILE && existsSync(first);
  if (flags.host !== undefined || (paths.length > 0 && !isHostFile)) return { paths, host: flags.host };
  if (isHostFile && SET_BY_HOST.every((flag) => flags[flag] === undefined)) return { paths: [], host: first };
  const message = `Name files or folders to check, or give --host ${HOST_FILE} and none of --${SET_BY_HOST.join(', --')}.`;
  throw InputError.at({ file: 'check' }, 'no-missions', message);
}
