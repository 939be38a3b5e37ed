import { drawGantt } from '../../charts/gantt.js';
import { formatCsv } from '../../text/csv.js';
import { showValue } from '../../text/show-value.js';
import type { RunDetail } from '../records.js';
import { toBtlog } from './btlog.js';
import { toChromeTrace } from './chrome-trace.js';

function executionsCsv({ executions }: RunDetail): string {
  const rows = executions.map(({ path, type, status, startMs, durationMs, inputs, outputs, reason }) => [
    ...[path, type, status, startMs, durationMs],
    ...[inputs && JSON.stringify(inputs), outputs && JSON.stringify(outputs), reason],
  ]);
  return formatCsv([['path', 'type', 'status', 'startMs', 'durationMs', 'inputs', 'outputs', 'reason'], ...rows]);
}

const COLOURS = {
  SUCCESS: 'success',
  FAILURE: 'failure',
  HALTED: 'muted',
  SKIPPED: 'muted',
  RUNNING: 'running',
} as const;

/** A bar for each execution of a leaf that took time or failed as an action. */
function gantt({ name, status, executions, nodes }: RunDetail): string {
  const actions = new Set(nodes.filter(({ kind }) => kind === 'action').map(({ uid }) => uid));
  const shown = executions.filter(
    (each) => each.leaf && actions.has(each.uid) && (each.endMs > each.startMs || each.reason),
  );
  const bars = shown.map(({ path, type, startMs, endMs, status, reason }) => ({
    ...{ row: path, label: type, start: startMs / 1000, end: endMs / 1000 },
    ...{ group: status, colour: COLOURS[status], detail: reason },
  }));
  return drawGantt(bars, { title: `${name}: ${status}` });
}

const WRITERS: Record<RunExportFormat, (run: RunDetail) => string | Uint8Array> = {
  csv: executionsCsv,
  jsonl: ({ executions }) => executions.map((execution) => `${JSON.stringify(execution)}\n`).join(''),
  trace: toChromeTrace,
  btlog: toBtlog,
  svg: gantt,
};

/** CSV, JSON Lines, Chrome's trace format, Groot2's log, or a Gantt chart. */
export type RunExportFormat = 'csv' | 'jsonl' | 'trace' | 'btlog' | 'svg';

export const EXPORT_FORMATS = Object.keys(WRITERS) as RunExportFormat[];

/** The content of a file with this run's executions. */
export function exportRun(run: RunDetail, format: RunExportFormat): string | Uint8Array {
  if (!EXPORT_FORMATS.includes(format))
    throw new RangeError(`The format is ${showValue(format)}. Give one of ${EXPORT_FORMATS.join(', ')}.`);
  return WRITERS[format](run);
}
