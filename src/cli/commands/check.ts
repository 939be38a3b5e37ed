import { type Command, Option } from 'commander';
import { checkFiles } from '../../host/check-files.js';
import type { RecoveryPaths } from '../../host/recovery.js';
import { loadNodeModules } from '../../host/wiring.js';
import { counted } from '../../text/counted.js';
import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { githubAnnotation, withExcerpts } from '../diagnostic-report.js';
import { ExitStatus } from '../exit-status.js';
import { repeated } from '../options/flag-values.js';
import { ARMS, DATA, LOCATIONS, MODELS, NODES, RECOVERY, TREE } from '../options/shared-flags.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../reading-options.js';
import { exitWhenFlushed, printJson, reserveStdout } from '../terminal.js';

interface Flags extends RecoveryPaths, ReadingFlags {
  readonly models?: string[];
  readonly nodes?: string[];
  readonly set?: string[];
  readonly allowUnknown?: boolean;
  readonly locations?: string;
  readonly arms?: string;
  readonly tree?: string;
  readonly host?: string;
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly github?: boolean;
}

const SET_BY_HOST = ['nodes', 'locations', 'arms', 'recovery', 'data'];

export function define(command: Command): void {
  withReadingOptions(command)
    .description('find the mistakes in missions without running them')
    .argument('[paths...]', 'mission files, task files, Groot projects, and folders to search')
    .option(...MODELS)
    .option(...NODES)
    .option('--allow-unknown', 'only warn of nodes that are neither defined nor modelled')
    .option('--set <key>', 'a key that the mission is given at its start; "=value" may follow (repeatable)', repeated)
    .option(...LOCATIONS)
    .option(...ARMS)
    .option(...RECOVERY)
    .option(...DATA)
    .option(...TREE)
    .addOption(
      new Option('--host <file>', "check against a host's executors; with no paths, its own missions").conflicts(
        SET_BY_HOST,
      ),
    )
    .option('--strict', 'exit with 1 for warnings too')
    .option('--json', 'print {diagnostics} as JSON')
    .addOption(new Option('--github', 'print annotations for GitHub Actions').conflicts('json'))
    .action((paths: string[], flags: Flags) => check(paths, flags).finally(exitWhenFlushed));
}

async function check(paths: string[], flags: Flags): Promise<void> {
  const { models, allowUnknown, locations, host, json, github } = flags;
  if (json) reserveStdout();
  if (paths.length === 0 && host === undefined)
    throw InputError.at(
      { file: 'check' },
      'no-missions',
      'Name files or folders to check, or give --host missiontree.yaml.',
    );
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
      : await (await import('../../host/check-host.js')).checkForHost(host, paths, options);

  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  if ((flags.strict ? diagnostics.length : errors) > 0) process.exitCode = ExitStatus.negative;
  if (json) {
    printJson({ diagnostics: diagnostics.map(withPlace) });
    return;
  }
  const colour = process.stdout.isTTY && !process.env.NO_COLOR;
  const lines = github ? diagnostics.map(githubAnnotation) : [...withExcerpts(diagnostics, colour)];
  const tally =
    diagnostics.length === 0
      ? 'no problems'
      : `${counted(errors, 'error')}, ${counted(diagnostics.length - errors, 'warning')}`;
  process.stdout.write(`${[...lines, `Checked ${counted(files.length, 'file')}: ${tally}.`].join('\n')}\n`);
}

/** Tools want every field, so a problem with a whole file is put at its start. */
function withPlace({ file, line = 1, column = 1, severity, code, message }: Diagnostic): Diagnostic {
  return { file, line, column, severity, code, message };
}
