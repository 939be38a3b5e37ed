import type { Database } from './database.js';
import type { ExecutionRow, SavedExecutionLog } from './execution-log.js';
import type { NodeExecution, RunNode } from './records.js';
import type { Statement } from './writing/write.js';

const COLUMNS = `uid, path, type, leaf, start_ms AS startMs, end_ms AS endMs, start_step AS startStep, end_step AS endStep,
  status, inputs, outputs, reason, wait_ms AS waitMs, stop_ms AS stopMs`;

export function keepExecutions(seq: number, rows: readonly ExecutionRow[]): Statement {
  return [
    'REPLACE INTO executions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    rows.map((row) => [
      ...[seq, row.startStep, row.endStep, row.uid, row.path, row.type, Number(row.leaf), row.startMs, row.endMs],
      ...[row.status, row.inputs, row.outputs, row.reason, row.waitMs, row.stopMs],
    ]),
  ];
}

/** Rows for the nodes that were RUNNING when the journal was written last, as if they ended then, innermost first. */
export function openExecutions(log: SavedExecutionLog, nodes: readonly RunNode[], endMs: number): ExecutionRow[] {
  const byUid = new Map(nodes.map((node) => [node.uid, node]));
  const parents = new Set(nodes.map(({ parent }) => parent));
  return log.open.toReversed().flatMap(([uid, open], index) => {
    const node = byUid.get(uid);
    if (!node) return [];
    const { path, type } = node;
    const endStep = log.step + index + 1;
    return [{ uid, path, type, leaf: !parents.has(uid), ...open, endMs, endStep, status: 'RUNNING' as const }];
  });
}

/** Where a reading of a run's executions stands. It is data, so each page may be read on another connection. */
export interface ExecutionCursor {
  readonly seq: number;
  /** The first step of the last execution that was read. */
  readonly after: number;
  /** What ends after this step had not ended when the reading began. */
  readonly lastStep: number;
  /** Those that were RUNNING then, and are yet to be read. */
  readonly open: readonly ExecutionRow[];
}

const PAGE_ROWS = 500;

/** The next executions in the order they began, and where to go on if there are more. */
export function readExecutions(
  database: Database,
  cursor: ExecutionCursor,
): { executions: NodeExecution[]; next?: ExecutionCursor } {
  const sql = `SELECT ${COLUMNS} FROM executions INDEXED BY executions_by_start
    WHERE run = ? AND start_step > ? AND +end_step <= ? ORDER BY start_step LIMIT ?`;
  const stored = database.all<ExecutionRow>(sql, cursor.seq, cursor.after, cursor.lastStep, PAGE_ROWS);
  const after = stored.length < PAGE_ROWS ? Infinity : stored[PAGE_ROWS - 1].startStep;
  const executions = [...stored, ...cursor.open.filter(({ startStep }) => startStep <= after)]
    .sort((a, b) => a.startStep - b.startStep)
    .map(({ leaf, inputs, outputs, reason, waitMs, stopMs, ...rest }) => ({
      ...rest,
      leaf: Boolean(leaf),
      durationMs: rest.endMs - rest.startMs,
      ...(inputs && { inputs: database.parse<NodeExecution['inputs']>(inputs) }),
      ...(outputs && { outputs: database.parse<NodeExecution['outputs']>(outputs) }),
      ...(reason && { reason }),
      ...(waitMs && { waitMs }),
      ...(stopMs && { stopMs }),
    }));
  const open = cursor.open.filter(({ startStep }) => startStep > after);
  return { executions, next: after < Infinity ? { ...cursor, after, open } : undefined };
}
