import type { ActionEvent, TransitionEvent } from '../mission/events.js';
import { jsonPieces } from '../text/json-pieces.js';
import { Entry } from '../tree/blackboard.js';
import type { TreeNode } from '../tree/node.js';
import { plainValue } from '../tree/numeric-text.js';
import { outputNames } from '../tree/ports/output-writer.js';
import { Script } from '../tree/script/bind.js';
import type { NodeExecution } from './records.js';

/** A longer value, such as a path, is kept as the beginning of its JSON. */
const LONGEST_VALUE = 1000;

/** An execution with its ports as JSON. */
export type ExecutionRow = Omit<NodeExecution, 'inputs' | 'outputs' | 'durationMs'> & {
  readonly inputs?: string;
  readonly outputs?: string;
};

interface OpenExecution {
  readonly startMs: number;
  readonly startStep: number;
  inputs?: string;
  outputs?: string;
  waitMs?: number;
  /** Its reason if it is halted: the body has ended, and the tick that would pass that on may come too late. */
  ended?: string;
}

/** What must outlive the process for the log to go on. */
export interface SavedExecutionLog {
  readonly step: number;
  readonly open: readonly (readonly [number, OpenExecution])[];
}

/** A value as history keeps it. */
export function valueJson(value: unknown): string {
  const shown = value instanceof Script ? value.source : value instanceof Entry ? value.key : plainValue(value);
  let json = '';
  for (const piece of jsonPieces(shown, LONGEST_VALUE / 4)) {
    json += piece;
    if (json.length > LONGEST_VALUE) return JSON.stringify(`${json.slice(0, LONGEST_VALUE)}…`);
  }
  return json;
}

function portsJson(values: Iterable<readonly [string, unknown]>): string | undefined {
  const fields = [...values].flatMap(([name, value]) =>
    value === undefined ? [] : `${JSON.stringify(name)}:${valueJson(value)}`,
  );
  return fields.length > 0 ? `{${fields.join()}}` : undefined;
}

function outputsOf({ blueprint, sinks }: TreeNode): [string, unknown][] {
  return outputNames(blueprint.type.ports).map((name, index) => [name, sinks[index].value]);
}

/** Whether something above asks this node over and over while nothing happens. */
function isAskedAtEveryBeat(node: TreeNode): boolean {
  for (let above = node.parent; above; above = above.parent) {
    const { reactive, parallel, endless } = above.nodeType;
    if (reactive || endless?.(above.inputs) || (parallel && node.shown === 'SKIPPED')) return true;
  }
  return node.runtime.settings.repeat ?? false;
}

/** Turns a mission's events into a row for each time that a node ran. A guard that gives the same answer again adds none. */
export class ExecutionLog {
  /** The rows that are not stored yet. */
  readonly rows: ExecutionRow[] = [];
  private readonly open: Map<number, OpenExecution & { tick?: number }>;
  /** The last result of each node that ended within one tick. */
  private readonly answers = new WeakMap<TreeNode, string>();
  /** The rows of the actions that were halted and may not have stopped yet, by uid. */
  private readonly stopping = new Map<number, ExecutionRow>();
  private step: number;

  constructor(saved?: SavedExecutionLog) {
    this.open = new Map(saved?.open);
    this.step = saved?.step ?? 0;
  }

  save(): SavedExecutionLog {
    return { step: this.step, open: [...this.open].map(([uid, { tick, ...rest }]) => [uid, rest]) };
  }

  nextStep(): number {
    return ++this.step;
  }

  onAction(event: ActionEvent): void {
    const { node, phase, elapsedMs } = event;
    const [open, halted] = [this.open.get(node.uid), this.stopping.get(node.uid)];
    // The row is stored again, in the place of the first.
    if (halted && phase === 'stopped' && elapsedMs > halted.endMs)
      this.rows.push({ ...halted, stopMs: elapsedMs - halted.endMs });
    if (phase === 'stopped' || phase === 'begin') this.stopping.delete(node.uid);
    if (open && phase === 'begin') open.waitMs ??= elapsedMs - open.startMs;
    if (open && event.phase === 'begin') open.inputs = portsJson(Object.entries(event.inputs));
    if (open && event.phase === 'end') {
      open.outputs = portsJson(Object.entries(event.outputs));
      open.ended = event.failure
        ? `had-failed: ${event.failure.message}`
        : 'had-succeeded: It ended just before the halt.';
    }
  }

  onTransition({ node: info, status, elapsedMs: time, failure }: TransitionEvent): void {
    const node = info as TreeNode;
    const { uid, runtime } = node;
    const open = this.open.get(uid);
    if (status === 'RUNNING') {
      if (open) return;
      // The journal has an action before it begins, and history is to have its inputs even if it never ends.
      const inputs = node.nodeType.pure ? undefined : portsJson(Object.entries(node.inputs));
      this.open.set(uid, { startMs: time, startStep: this.nextStep(), tick: runtime.ticks, inputs });
      return;
    }
    if (status === 'IDLE' && !open) return;
    this.open.delete(uid);
    const isInstant = !open || open.tick === runtime.ticks;
    const repeats = isInstant && (node.nodeType.pure || status === 'SKIPPED') && this.answers.get(node) === status;
    this.answers.set(node, isInstant ? status : '');
    if (repeats && isAskedAtEveryBeat(node)) return;
    const leaf = node.children.length === 0;
    const row: ExecutionRow = {
      ...{ uid, path: node.path, type: node.type, leaf },
      ...{
        startMs: open?.startMs ?? time,
        startStep: open?.startStep ?? this.nextStep(),
        endMs: time,
        endStep: this.nextStep(),
      },
      status: status === 'IDLE' ? 'HALTED' : status,
      inputs: open?.inputs ?? portsJson(Object.entries(node.inputs)),
      outputs: open?.outputs ?? (leaf && status === 'SUCCESS' ? portsJson(outputsOf(node)) : undefined),
      reason: status === 'IDLE' ? open?.ended : failure && `${failure.code}: ${failure.message}`,
      waitMs: open?.waitMs || undefined,
    };
    this.rows.push(row);
    if (status === 'IDLE' && open?.waitMs !== undefined) this.stopping.set(uid, row);
  }
}
