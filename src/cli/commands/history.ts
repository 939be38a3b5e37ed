import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import type { Pose } from '../../geometry/pose.js';
import { formatPose } from '../../geometry/read-pose.js';
import { writeOutput } from '../../platform/write-output.js';
import { EXPORT_FORMATS, exportRun, type RunExportFormat } from '../../store/export/export-run.js';
import type { History, RunFilter } from '../../store/history.js';
import type { NodeStatistics, Run, RunDetail } from '../../store/records.js';
import type { Retention } from '../../store/retention.js';
import { openStore, type Store } from '../../store/store.js';
import { toCsv } from '../../text/csv.js';
import { InputError } from '../../text/diagnostic.js';
import { showValue } from '../../text/show-value.js';
import { positiveNumber, wholeNumber } from '../options/flag-values.js';
import { GANTT, OUT } from '../options/shared-flags.js';
import {
  findStore,
  isInUse,
  type StoreFlags,
  withAdvice,
  withStore,
  withStoreOptions,
} from '../options/store-options.js';
import { localTime, printable, printJson, seconds } from '../terminal.js';
import { printTable } from '../views/table.js';

interface Flags extends RunFilter, Retention, StoreFlags {
  readonly stats?: boolean;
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
      '--limit <count>',
      'how many of the newest runs (default: 50; 1000 for --stats; all for an export)',
      wholeNumber(1),
    )
    .option('--stats', 'show which leaves fail most and where the time goes')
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
    .action(async (id: string | undefined, flags: Flags) => {
      const place = await findStore(flags);
      if (flags.keepDays ?? flags.maxMegabytes) return setLimits(place.file, flags);
      await withStore(place, 'read', ({ history, file }) => show(history, id, { ...flags, store: file }));
    });
}

function openWithLimits(file: string, { keepDays, maxMegabytes }: Retention): Store {
  try {
    return openStore(file, { create: false, keepDays, maxMegabytes });
  } catch (error) {
    throw isInUse(error) ? withAdvice(error, `A host takes its limits from "history" in its file.`) : error;
  }
}

function setLimits(file: string, flags: Flags): void {
  const store = openWithLimits(file, flags);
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
  const rows = flags.stats ? history.statistics(filter) : history.list(filter);
  if (format)
    deliver(format === 'csv' ? csvOf(rows, flags.stats) : rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  if (flags.json) printJson(flags.stats ? { nodes: rows } : { runs: rows });
  else if (!format && flags.stats) printStatistics(rows as NodeStatistics[]);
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

function csvOf(rows: readonly object[], ofStatistics = false): string {
  const columns = (
    ofStatistics
      ? 'mission path type executions failures totalMs longestMs'
      : 'id name executor status startedAt endedAt elapsedMs reason'
  ).split(' ');
  const cell = (row: object, column: string) => {
    const value = Reflect.get(row, column);
    return column.endsWith('At') && value !== undefined ? new Date(value).toISOString() : value;
  };
  return toCsv([columns, ...rows.map((row) => columns.map((column) => cell(row, column)))]);
}

function printRuns(runs: readonly Run[]): void {
  if (runs.length === 0) console.log('There are no such runs.');
  const rows = runs.map((run) => [
    run.id.slice(0, 8),
    localTime(run.startedAt),
    run.name,
    run.status,
    seconds(run.elapsedMs),
    run.reason ?? '',
  ]);
  if (runs.length > 0) printTable(['id', 'started', 'mission', 'status', 'took', 'reason'], rows);
}

/** A pose is shown as a mission would write it, to the millimetre. */
function showPort(value: unknown): string {
  const { position, orientation } = (value ?? {}) as Partial<Pose>;
  if (typeof position?.x !== 'number' || typeof orientation?.w !== 'number') return showValue(value, 40);
  return formatPose(value as Pose).replace(/-?\d+\.\d+(?:e-\d+)?/g, (number) =>
    String(Number(Number(number).toFixed(3))),
  );
}

function printRun({ id, name, status, reason, startedAt, elapsedMs, executions }: RunDetail): void {
  console.log(
    '%s',
    printable(
      `${name} (${id}), ${localTime(startedAt)}: ${status} after ${seconds(elapsedMs)}${reason ? `: ${reason}` : ''}`,
    ),
  );
  const ports = (values = {}) =>
    Object.entries(values)
      .map(([port, value]) => `${port}=${showPort(value)}`)
      .join(' ');
  printTable(
    ['start ms', 'took ms', 'node', 'status', 'inputs', 'outputs', 'reason'],
    executions.map((each) => [
      ...[Math.round(each.startMs), Math.round(each.durationMs), each.path, each.status],
      ...[ports(each.inputs), ports(each.outputs), each.reason ?? ''],
    ]),
  );
}

function printStatistics(nodes: readonly NodeStatistics[]): void {
  const print = (title: string, chosen: readonly NodeStatistics[]): void => {
    console.log(title);
    const rows = chosen
      .slice(0, 15)
      .map(({ mission, path, executions, failures, totalMs, longestMs }) => [
        ...[mission, path, executions, failures],
        ...[totalMs, totalMs / executions, longestMs].map(Math.round),
      ]);
    printTable(['mission', 'node', 'ran', 'failed', 'total ms', 'mean ms', 'longest ms'], rows);
  };
  print('Where the time goes:', nodes);
  const failing = nodes.filter(({ failures }) => failures > 0).sort((a, b) => b.failures - a.failures);
  if (failing.length > 0) print('\nWhat fails most:', failing);
}
