import { readText } from '../../platform/read-file.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import { sortByPlace } from '../../xml/check/check-definition.js';
import { wire } from '../assembly/assemble.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { type CheckFilesOptions, type CheckReport, checkFilesIn } from './check-files.js';

/**
 * Checks missions against the nodes, robots, places, arms and domains of a host's executors. Each file is judged by the
 * executor that it fits best. Throws an InputError if the executors' files cannot be used.
 */
export async function checkForExecutors(
  executors: readonly ExecutorSettings[],
  paths: readonly string[],
  options: CheckFilesOptions,
): Promise<CheckReport> {
  const reports: CheckReport[] = [];
  for (const settings of executors) reports.push(await checkForExecutor(settings, paths, options));

  const faulty = new Set(reports.flatMap(({ diagnostics }) => diagnostics.map((each) => each.file)));
  const fewest = [...faulty].flatMap((name) =>
    reports
      .map(({ diagnostics }) => diagnostics.filter((each) => each.file === name))
      .reduce((best, next) => ((errorsIn(next) - errorsIn(best) || next.length - best.length) < 0 ? next : best)),
  );
  return { files: reports[0].files, diagnostics: sortByPlace(fewest) };
}

/** The keys that the schedules of a file give to their missions. */
export async function keysGivenBy(file: string): Promise<string[]> {
  const { decodeSchedules, LONGEST_EXPORT } = await import('../../scheduling/schedules/transfer.js');
  const { inputsOf } = await import('../../scheduling/schedules/run-target.js');
  const { schedules } = decodeSchedules(readText(file, { maxBytes: LONGEST_EXPORT }), file);
  return schedules.flatMap((schedule) => Object.keys(inputsOf(schedule)));
}

async function checkForExecutor(
  settings: ExecutorSettings,
  paths: readonly string[],
  options: CheckFilesOptions,
): Promise<CheckReport> {
  const wiring = await wire(settings, { reading: options });
  return checkFilesIn(paths, { ...options, data: settings.data }, async () => ({ settings, wiring }));
}

function errorsIn(diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter(({ severity }) => severity === 'error').length;
}
