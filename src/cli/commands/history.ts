import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { writeOutput } from '../../platform/write-output.js';
import { EXPORT_FORMATS, exportRun, type RunExportFormat } from '../../store/export/export-run.js';
import type { History, RunFilter } from '../../store/history.js';
import type { NodeStatistics, Run, StepStatistics } from '../../store/records.js';
import type { Retention } from '../../store/retention.js';
import { openStore, type Store } from '../../store/store.js';
import { formatCsv } from '../../text/csv.js';
import { InputError } from '../../text/diagnostic.js';
import { importLogs } from '../import-logs.js';
import { endOfPeriod, outputPath, positiveNumber, startOfPeriod, wholeNumber } from '../options/flag-values.js';
import { GANTT, OUT } from '../options/shared-flags.js';
import {
  findStore,
  isInUse,
  type StoreFlags,
  withAdvice,
  withStore,
  withStoreOptions,
} from '../options/store-options.js';
import { printJson } from '../terminal.js';
import { printRun, printRuns, printStatistics } from '../views/history-view.js';

interface Flags extends RunFilter, Retention, StoreFlags {
  readonly stats?: boolean;
  readonly by?: 'step' | 'node';
  readonly import?: string[];
  readonly scenario?: string;
  readonly export?: RunExportFormat;
  readonly out?: string;
  readonly gantt?: string;
}

const STATUSES = ['SUCCEEDED', 'FAILED', 'CANCELED', 'RUNNING', 'PAUSED', 'STOPPING', 'QUEUED', 'INTERRUPTED'];

export function define(command: Command): void {
  withStoreOptions(command)
    .description('list the runs in a store, or show or export one')
    .argument('[id]', 'a run, the beginning of its id, or "last"')
    .option('--name <mission>', 'only runs of this mission')
    .addOption(new Option('--status <status>', 'only runs that stand so').choices(STATUSES))
    .option(
      '--since <when>',
      'only runs from then on: a date, a date and a time, or a time ago, such as 7d',
      startOfPeriod,
    )
    .option('--until <when>', 'only runs until then; a date includes its day', endOfPeriod)
    .option(
      '--limit <count>',
      'how many of the newest runs (default: 50; 1000 for --stats; all for an export or a period)',
      wholeNumber(1),
    )
    .option('--stats', 'show which leaves fail most and where the time goes')
    .addOption(
      new Option(
        '--by <grouping>',
        'count each node apart, or a step together across missions (default in a table: step)',
      )
        .choices(['step', 'node'])
        .implies({ stats: true }),
    )
    .option(
      '--scenario <file.yaml>',
      'write the scenario that replays the run, or that has the measures of all',
      outputPath,
    )
    .option('--import <files...>', "add BehaviorTree.CPP's .btlog and .db3 logs to the store")
    .addOption(
      new Option(
        '--export <format>',
        'a run in this format; csv and jsonl also for lists (default: by the ending of --out)',
      ).choices(EXPORT_FORMATS),
    )
    .option(...OUT)
    .option(...GANTT)
    .option('--keep-days <days>', 'from now on, drop runs that are older (90 in a new store)', positiveNumber)
    .option(
      '--max-megabytes <size>',
      'from now on, keep the store within this size (256 in a new store)',
      positiveNumber,
    )
    .option('--json', 'print it as JSON')
    .action(history);
}

async function history(id: string | undefined, given: Flags): Promise<void> {
  const place = await findStore(given);
  const isPeriod = (given.since ?? given.until) !== undefined;
  const flags = { ...given, store: place.file, limit: given.limit ?? (isPeriod ? Infinity : undefined) };
  const { import: logs, scenario } = flags;
  if (logs) {
    const store = openWithLimits(place.file, flags, 'Stop it for the import, or import into another --store.');
    try {
      return importLogs(store, logs, flags.json);
    } finally {
      store.close();
    }
  }
  if (flags.keepDays ?? flags.maxMegabytes) return setLimits(place.file, flags);
  await withStore(place, 'read', ({ history }) =>
    scenario === undefined ? show(history, id, flags) : writeScenario(scenario, history, id, flags),
  );
}

async function writeScenario(file: string, history: History, id: string | undefined, flags: Flags): Promise<void> {
  const { scenarioOfRun, scenarioOfRuns } = await import('../../host/scenarios/history-scenario.js');
  const run = id === undefined ? undefined : history.get(id === 'last' ? lastOf(history, flags) : id);
  writeOutput(file, await (run ? scenarioOfRun(run) : scenarioOfRuns(history, flags)));
  if (flags.json) printJson({ file });
  else
    console.log(
      '%s',
      `Wrote ${file}. Try: missiontree rehearse MISSION --scenario ${file}${run ? '' : ' --runs 1000'}`,
    );
}

function openWithLimits(file: string, { keepDays, maxMegabytes, import: logs }: Flags, ifInUse: string): Store {
  try {
    return openStore(file, { create: logs !== undefined, keepDays, maxMegabytes });
  } catch (error) {
    throw isInUse(error) ? withAdvice(error, ifInUse) : error;
  }
}

function setLimits(file: string, flags: Flags): void {
  const store = openWithLimits(file, flags, `A host takes its limits from "history" in its file.`);
  try {
    const limits = store.prune();
    if (flags.json) printJson(limits);
    else console.log(`The store keeps runs for ${limits.keepDays} days, within ${limits.maxMegabytes} MB.`);
  } finally {
    store.close();
  }
}

function formatOf({ export: format, out }: Flags): RunExportFormat | undefined {
  if (format || out === undefined) return format;
  const ending = extname(out).slice(1).toLowerCase();
  const known = EXPORT_FORMATS.find((each) => each === (ending === 'json' ? 'trace' : ending));
  if (known) return known;
  throw InputError.at(
    { file: out },
    'wrong-call',
    `Its ending names no format. Add --export ${EXPORT_FORMATS.join('|')}.`,
  );
}

function show(history: History, id: string | undefined, flags: Flags): void {
  const format = formatOf(flags);
  const isOfOneRun =
    id !== undefined || flags.gantt !== undefined || (format && format !== 'csv' && format !== 'jsonl');
  if (flags.json && format && !flags.out)
    throw InputError.at({ file: '--json' }, 'wrong-call', 'With --export it needs --out.');
  const deliver = (content: string | Uint8Array) =>
    flags.out ? writeOutput(flags.out, content) : process.stdout.write(content);

  if (isOfOneRun) {
    const run = history.get(id === undefined || id === 'last' ? lastOf(history, flags) : id);
    if (flags.gantt) writeOutput(flags.gantt, exportRun(run, 'svg'));
    if (format) deliver(exportRun(run, format));
    if (flags.json) printJson(run);
    else if (!format && !flags.gantt) printRun(run);
    return;
  }
  const filter = { ...flags, limit: flags.limit ?? (format && Infinity) };
  const { by = flags.json || format ? 'node' : 'step' } = flags;
  const kind = flags.stats ? (`${by}s` as const) : 'runs';
  const rows = history[({ runs: 'list', nodes: 'statistics', steps: 'stepStatistics' } as const)[kind]](filter);
  if (format) deliver(format === 'csv' ? csvOf(rows, kind) : rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  if (flags.json) printJson({ [kind]: rows });
  else if (!format && flags.stats) printStatistics(rows as (NodeStatistics | StepStatistics)[]);
  else if (!format) printRuns(rows as Run[]);
}

function lastOf(history: History, flags: Flags): string {
  const [run] = history.list({ ...flags, limit: 1 });
  if (!run)
    throw InputError.at(
      { file: flags.store ?? 'store' },
      'unknown-run',
      'It has no such run yet. Make one with run --store.',
    );
  return run.id;
}

const MEASURES = 'type executions failures totalMs longestMs p5Ms medianMs p95Ms falseAnswers halts';
const COLUMNS = {
  runs: 'id name executor status startedAt endedAt elapsedMs reason',
  nodes: `mission path ${MEASURES}`,
  steps: `step missions ${MEASURES}`,
};

function csvOf(rows: readonly object[], kind: keyof typeof COLUMNS): string {
  const columns = COLUMNS[kind].split(' ');
  const cell = (row: object, column: string) => {
    const value = Reflect.get(row, column);
    return column.endsWith('At') && value !== undefined ? new Date(value).toISOString() : value;
  };
  return formatCsv([columns, ...rows.map((row) => columns.map((column) => cell(row, column)))]);
}
