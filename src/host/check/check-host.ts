import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { sortByPlace } from '../../xml/check/check-definition.js';
import { readHostFile } from '../host-file.js';
import type { ExecutorSettings } from '../host-settings.js';
import { readExecutorFiles } from '../hosted-executor.js';
import { wire } from '../wiring/wiring.js';
import { type CheckFilesOptions, type CheckReport, checkFilesIn } from './check-files.js';

/**
 * Checks a host's missions, or else those of `paths`, against its executors' nodes, robots, places, arms and domains.
 * Each file is judged by the executor that it fits best. Throws an InputError if the host's files cannot be used.
 */
export async function checkForHost(
  file: string,
  paths: readonly string[],
  options: CheckFilesOptions,
): Promise<CheckReport> {
  const { missions = [], subtrees = [], executors = {} } = await readHostFile(file);
  const checked = paths.length > 0 ? paths : missions;
  if (checked.length === 0) throw InputError.at({ file }, 'no-missions', 'It has no "missions". Name some to check.');
  const shared = { ...options, subtrees: [...subtrees, ...(options.subtrees ?? [])] };
  const [first, ...others] = Object.values(executors);
  const reports = [await checkForExecutor(first ?? {}, checked, shared)];
  for (const settings of others) reports.push(await checkForExecutor(settings, checked, shared));

  const faulty = new Set(reports.flatMap(({ diagnostics }) => diagnostics.map((each) => each.file)));
  const fewest = [...faulty].flatMap((name) =>
    reports
      .map(({ diagnostics }) => diagnostics.filter((each) => each.file === name))
      .reduce((best, next) => ((errorsIn(next) - errorsIn(best) || next.length - best.length) < 0 ? next : best)),
  );
  return { files: reports[0].files, diagnostics: sortByPlace(fewest) };
}

async function checkForExecutor(
  settings: ExecutorSettings,
  paths: readonly string[],
  options: CheckFilesOptions,
): Promise<CheckReport> {
  const parts = await readExecutorFiles(settings);
  const setting = { wiring: await wire({ ...parts, nodeModules: settings.nodes }), recovery: parts.recovery };
  return checkFilesIn(paths, { ...options, nodes: setting.wiring.nodes, data: settings.data }, async () => setting);
}

function errorsIn(diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter(({ severity }) => severity === 'error').length;
}
