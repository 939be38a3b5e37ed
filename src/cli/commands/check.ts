import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { loadOwnModules } from '../../host/assembly/own-modules.js';
import { type CheckReport, checkAlone } from '../../host/check/check-files.js';
import { counted } from '../../text/counted.js';
import { InputError } from '../../text/diagnostic.js';
import { repeated } from '../options/flag-values.js';
import { type ReadingFlags, withReadingOptions } from '../options/reading-options.js';
import { executorFrom, type SettingFlags, withFlags, withSettingOptions } from '../options/setting-options.js';
import { HOST_FILE, MODELS, TREE } from '../options/shared-flags.js';
import { exitWhenFlushed, reserveStdout } from '../terminal.js';
import { type ReportFlags, reportCheck } from '../views/diagnostic-report.js';

interface Flags extends SettingFlags, ReadingFlags, ReportFlags {
  readonly models?: string[];
  readonly set?: string[];
  readonly allowUnknown?: boolean;
  readonly portable?: boolean;
  readonly tree?: string;
  readonly baseline?: string;
  readonly writeBaseline?: string;
}

export function define(command: Command): void {
  withSettingOptions(withReadingOptions(command), 'check')
    .description("find the mistakes in missions without running them; with a host's file, against its executors")
    .argument(
      '[paths...]',
      `mission files, task files, Groot projects and folders (default: the missions of ${HOST_FILE})`,
    )
    .option(...MODELS)
    .option('--allow-unknown', 'only warn of nodes that are neither defined nor modelled')
    .option('--set <key>', 'a key that the mission is given at its start; "=value" may follow (repeatable)', repeated)
    .option(...TREE)
    .option('--portable', 'warn of what BehaviorTree.CPP 4 lacks')
    .option('--strict', 'exit with 1 for warnings too')
    .option('--baseline <file>', 'leave out the findings that this file records as known')
    .addOption(new Option('--write-baseline <file>', 'record all findings as known').conflicts('baseline'))
    .option('--json', 'print {diagnostics} as JSON')
    .addOption(new Option('--github', 'print annotations for GitHub Actions').conflicts('json'))
    .action((paths: string[], flags: Flags) => check(paths, flags).finally(exitWhenFlushed));
}

async function check(named: string[], flags: Flags): Promise<void> {
  if (flags.json) reserveStdout();
  const { paths, host } = subjectOf(named, flags);
  const { files, diagnostics } = await reportOn(paths, { ...flags, host });
  const baseline = flags.baseline ?? flags.writeBaseline;
  if (baseline === undefined) return reportCheck(diagnostics, counted(files.length, 'file'), flags);
  const { beyondBaseline, writeBaseline } = await import('../../host/check/baseline.js');
  if (flags.writeBaseline !== undefined) writeBaseline(baseline, diagnostics);
  const fresh = beyondBaseline(baseline, diagnostics);
  const known = counted(diagnostics.length - fresh.length, 'known finding');
  reportCheck(fresh, `${counted(files.length, 'file')}, apart from ${known}`, flags);
}

async function reportOn(paths: readonly string[], flags: Flags): Promise<CheckReport> {
  const { models, allowUnknown, portable, format, tree } = flags;
  const { name, settings, host, hostFile } = await executorFrom(flags);
  const given = flags.set?.map((assignment) => assignment.split('=')[0].trim().replace(/^@/, ''));
  const options = { subtrees: host.subtrees, format, models, allowUnknown, portable, given, tree, data: settings.data };
  if (hostFile === undefined)
    return checkAlone(paths, { ...settings, nodes: [] }, { ...options, ...(await loadOwnModules(settings.nodes)) });

  const checked = paths.length > 0 ? paths : [...(host.missions ?? []), ...(settings.trees ?? [])];
  if (checked.length === 0)
    throw InputError.at({ file: hostFile }, 'no-missions', 'It has no "missions". Name some to check.');
  const others = Object.entries(flags.executor === undefined ? (host.executors ?? {}) : {})
    .filter(([other]) => other !== name)
    .map(([, own]) => withFlags(own, flags));
  const { checkForExecutors, keysGivenBy } = await import('../../host/check/check-host.js');
  const scheduled = host.schedules === undefined ? [] : await keysGivenBy(host.schedules);
  return checkForExecutors([settings, ...others], checked, { ...options, given: [...(given ?? []), ...scheduled] });
}

/** With nothing named it is the host's file in this folder. That file is no mission, so it may also be named alone. */
function subjectOf(paths: string[], flags: Flags): { readonly paths: string[]; readonly host?: string } {
  const [first = HOST_FILE] = paths;
  const isHostFile = paths.length <= 1 && basename(first) === HOST_FILE && existsSync(first);
  if (flags.host !== undefined || (paths.length > 0 && !isHostFile)) return { paths, host: flags.host };
  if (isHostFile) return { paths: [], host: first };
  throw InputError.at({ file: 'check' }, 'no-missions', `Name files or folders to check, or give --host ${HOST_FILE}.`);
}
