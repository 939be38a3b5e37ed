import { type ImportedRun, importLog } from '../store/import/import-log.js';
import { retentionOf } from '../store/retention.js';
import type { Store } from '../store/store.js';
import { counted } from '../text/counted.js';
import { type Diagnostic, formatDiagnostic, InputError } from '../text/diagnostic.js';
import { ExitStatus } from './exit-status.js';
import { printJson, showProgress } from './terminal.js';

const DAY_MS = 86_400_000;

/** A file that cannot be read does not keep the others out. */
export function importLogs(store: Store, files: readonly string[], json = false): void {
  const runs: ImportedRun[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const [index, file] of files.entries()) {
    showProgress(`Importing ${index + 1} of ${files.length}.`);
    try {
      for (const run of importLog(store, file)) runs.push(run);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.push(...error.diagnostics);
    }
  }
  showProgress();
  for (const diagnostic of diagnostics) console.error('%s', formatDiagnostic(diagnostic));
  if (diagnostics.length > 0) process.exitCode = ExitStatus.unusable;
  warnOfLimits(store, runs);
  const added = runs.filter(({ isNew }) => isNew).length;
  if (json) printJson({ runs, diagnostics });
  else
    console.log(`Imported ${counted(added, 'run')}${added < runs.length ? `; ${runs.length - added} had been` : ''}.`);
}

function warnOfLimits({ database }: Store, runs: readonly ImportedRun[]): void {
  const { keepDays, maxMegabytes } = retentionOf(database);
  const oldestAt = runs.reduce((oldest, { startedAt }) => Math.min(oldest, startedAt), Infinity);
  const days = Math.ceil((Date.now() - oldestAt) / DAY_MS);
  const megabytes =
    (database.value<number>('SELECT page_count * page_size FROM pragma_page_count, pragma_page_size') ?? 0) / 1e6;
  const dropping = 'so its next mission will drop some of them. To keep them, raise';
  if (days > keepDays)
    console.error(`The store keeps runs for ${keepDays} days, ${dropping} --keep-days above ${days}.`);
  if (megabytes > maxMegabytes) console.error(`The store keeps ${maxMegabytes} MB, ${dropping} --max-megabytes.`);
}
