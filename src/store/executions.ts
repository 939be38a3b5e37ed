import type { Database } from './database.js';
import type { ExecutionRow, SavedExecutionLog } from './execution-log.js';
import type { NodeExecution, RunNode } from './records.js';

const COLUMNS = `uid, path, type, leaf, start_ms AS startMs, end_ms AS endMs, start_step AS startStep, end_step AS endStep,
  status, inputs, outputs, reason`;

export function writeExecutions(database: Database, seq: number, rows: readonly ExecutionRow[]): void {
  for (const { startStep, endStep, uid, path, type, leaf, startMs, endMs, status, inputs, outputs, reason } of rows) {
    database.run(
      'REPLACE INTO executions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...[seq, startStep, endStep, uid, path, type, Number(leaf), startMs, endMs, status, inputs, outputs, reason],
    );
  }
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

/** The stored executions of a run and these open ones, in the order they began. */
export function readExecutions(database: Database, seq: number, open: readonly ExecutionRow[]): NodeExecution[] {
  const stored = database.all<ExecutionRow>(`SELECT ${COLUMNS} FROM executions WHERE run = ?`, seq);
  return [...stored, ...open]
    .sort((a, b) => a.startStep - b.startStep)
    .map(({ leaf, inputs, outputs, reason, ...rest }) => ({
      ...rest,
      leaf: Boolean(leaf),
      durationMs: rest.endMs - rest.startMs,
      ...(inputs && { inputs: database.parse<NodeExecution['inputs']>(inputs) }),
      ...(outputs && { outputs: database.parse<NodeExecution['outputs']>(outputs) }),
      ...(reason && { reason }),
    }));
}
