import type { Pose } from '../../geometry/pose.js';
import { formatPose } from '../../geometry/read-pose.js';
import type { NodeStatistics, Run, RunDetail, StepStatistics } from '../../store/records.js';
import { showValue } from '../../text/show-value.js';
import { localTime, printable, seconds } from '../terminal.js';
import { printTable } from './table.js';

export function printRuns(runs: readonly Run[]): void {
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

export function printRun({ id, name, status, reason, startedAt, elapsedMs, executions }: RunDetail): void {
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

const MOST_ROWS = 15;

export function printStatistics(leaves: readonly (NodeStatistics | StepStatistics)[]): void {
  const heads = leaves.some((each) => 'step' in each) ? ['step', 'missions'] : ['mission', 'node'];
  const print = (title: string, chosen: typeof leaves): void => {
    console.log(title);
    const rows = chosen
      .slice(0, MOST_ROWS)
      .map((each) => [
        ...('step' in each ? [each.step, each.missions] : [each.mission, each.path]),
        ...[each.executions, each.failures],
        ...[each.totalMs, each.medianMs, each.p95Ms, each.longestMs].map(Math.round),
      ]);
    printTable([...heads, 'ran', 'failed', 'total ms', 'median ms', '95% ms', 'longest ms'], rows);
  };
  if (leaves.length > 0) print('Where the time goes:', leaves);
  else console.log('There are no such runs.');
  const failing = leaves.filter(({ failures }) => failures > 0).sort((a, b) => b.failures - a.failures);
  if (failing.length > 0) print('\nWhat fails most:', failing);
}
