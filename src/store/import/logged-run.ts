import type { Failure } from '../../tree/failure.js';
import type { ExecutionRow } from '../execution-log.js';
import type { RunNode, RunOutcome } from '../records.js';
import type { LoggedTransition } from './logged-session.js';

const STATUSES = ['HALTED', 'RUNNING', 'SUCCESS', 'FAILURE', 'SKIPPED'] as const;

interface Tracked {
  readonly node: RunNode;
  readonly leaf: boolean;
  open?: { readonly startMs: number; readonly startStep: number; readonly rowsBefore: number };
  /** Its last result, and how many actions had ended by then. */
  last?: { readonly status: string; readonly actions: number };
}

/** Turns a log's transitions into executions, one at a time. Its memory is that of the tree. */
export class LoggedRun {
  /** Those that have ended and were not taken yet. */
  readonly rows: ExecutionRow[] = [];
  private readonly tracked: Map<number, Tracked>;
  private rowCount = 0;
  private step = 0;
  private lastMs = 0;
  private rootStatus: ExecutionRow['status'] | undefined;
  private lastFailed: Tracked | undefined;
  /** How many actions have ended. */
  private actions = 0;

  constructor(nodes: readonly RunNode[]) {
    const parents = new Set(nodes.map(({ parent }) => parent));
    this.tracked = new Map(nodes.map((node) => [node.uid, { node, leaf: !parents.has(node.uid) }]));
  }

  /** One that names no node or no status, as the damaged end of a file may, is passed over. */
  add({ ms, uid, status: number }: LoggedTransition): void {
    const tracked = this.tracked.get(uid);
    const status = STATUSES[number];
    if (!tracked || !status) return;
    // The computer's date may have been set back meanwhile.
    this.lastMs = Math.max(this.lastMs, ms);
    if (status === 'RUNNING')
      tracked.open ??= { startMs: this.lastMs, startStep: ++this.step, rowsBefore: this.rowCount };
    else if (status !== 'HALTED' || tracked.open) this.end(tracked, status);
  }

  /** Ends what the log leaves running, and gives the result of the root's last round. */
  finish(): Pick<RunOutcome, 'status' | 'reason' | 'failure' | 'elapsedMs'> {
    const open = [...this.tracked.values()].filter((tracked) => tracked.open);
    for (const tracked of open.reverse()) this.end(tracked, 'HALTED');
    const { lastMs: elapsedMs, rootStatus, lastFailed } = this;
    if (open.length > 0 || !rootStatus)
      return { status: 'CANCELED', reason: 'The log ends before the tree does.', elapsedMs };
    if (rootStatus === 'HALTED') return { status: 'CANCELED', reason: 'The tree was halted.', elapsedMs };
    if (rootStatus !== 'FAILURE') return { status: 'SUCCEEDED', elapsedMs };
    const failure = lastFailed && failureOf(lastFailed.node);
    return { status: 'FAILED', reason: failure && `${failure.node}: ${failure.message}`, failure, elapsedMs };
  }

  private end(tracked: Tracked, status: ExecutionRow['status']): void {
    const { node, leaf, open } = tracked;
    const { uid, path, type } = node;
    tracked.open = undefined;
    if (node.parent === undefined) this.rootStatus = status;
    if (leaf && status === 'FAILURE') this.lastFailed = tracked;
    if (leaf && (open || node.kind !== 'condition')) this.actions++;
    // A guard is logged at every tick. The same answer adds no row until an action has ended, and nor does a control
    // that only asked such guards.
    const isIdle = leaf ? tracked.last?.actions === this.actions : open?.rowsBefore === this.rowCount;
    if (isIdle && status === tracked.last?.status && status !== 'HALTED') return;
    tracked.last = { status, actions: this.actions };
    const { startMs = this.lastMs, startStep = ++this.step } = open ?? {};
    const failure = leaf && status === 'FAILURE' ? failureOf(node) : undefined;
    const reason = failure && `${failure.code}: ${failure.message}`;
    this.rows.push({
      uid,
      path,
      type,
      leaf,
      startMs,
      startStep,
      endMs: this.lastMs,
      endStep: ++this.step,
      status,
      reason,
    });
    this.rowCount++;
  }
}

/** A log has no reasons. */
function failureOf({ kind, path, position }: RunNode): Failure {
  return kind === 'condition'
    ? { code: 'condition-false', message: 'It was false.', node: path, position }
    : { code: 'failed', message: 'It returned FAILURE.', node: path, position };
}
