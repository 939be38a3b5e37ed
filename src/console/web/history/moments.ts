import type { NodeExecution, RunDetail } from '../../../store/records.js';
import type { Bar, Mark } from '../../protocol.js';
import { placeOf, type TimedNode } from '../../timeline-rows.js';

const MOST_BARS = 600;

const MARK_OF = { RUNNING: 'R', SUCCESS: 'S', FAILURE: 'F', SKIPPED: 'K', HALTED: 'H' } as const;

const markOf = ({ status }: NodeExecution): Mark => MARK_OF[status];

/** A point of a replay. The step tells apart what happened at one instant. */
export interface Moment {
  readonly ms: number;
  readonly step: number;
}

/** The starts and ends of a run's leaves in their order, and then its end. */
export function momentsOf({ executions, elapsedMs }: RunDetail): Moment[] {
  const ofLeaves = executions
    .filter(({ leaf }) => leaf)
    .flatMap(({ startMs, startStep, endMs, endStep }) => [
      ...(endMs > startMs ? [{ ms: startMs, step: startStep }] : []),
      { ms: endMs, step: endStep },
    ]);
  return [...ofLeaves.sort((a, b) => a.step - b.step), { ms: elapsedMs, step: Infinity }];
}

/** The moment when all that happened up to this time has happened. */
export function momentAt({ executions }: RunDetail, ms: number): Moment {
  let step = 0;
  for (const each of executions)
    step = Math.max(step, each.endMs <= ms ? each.endStep : each.startMs <= ms ? each.startStep : 0);
  return { ms, step };
}

/** The node at fault. A mistake, such as a script's, ends a mission though no node has returned FAILURE. */
export function culpritOf({ nodes, failure }: RunDetail): number | undefined {
  return nodes.findLast(({ path, position }) => path === failure?.node && position.line === failure.position.line)?.uid;
}

/** Each node's mark at a step, as the live tree showed it, and its latest execution by then. */
export function stateAt(
  { nodes, executions }: RunDetail,
  step: number,
  culprit: number | undefined,
): { marks: string; latest: Map<number, NodeExecution> } {
  const latest = new Map(executions.filter(({ startStep }) => startStep <= step).map((each) => [each.uid, each]));
  const since = new Map<number | undefined, number>();
  const marks = nodes.map(({ uid, parent }) => {
    const execution = latest.get(uid);
    const ancestorStart = since.get(parent) ?? 0;
    since.set(uid, Math.max(ancestorStart, execution?.startStep ?? 0));
    if (uid === culprit) return 'F';
    if (!execution || execution.endStep < ancestorStart) return 'I';
    return execution.endStep > step ? 'R' : markOf(execution);
  });
  return { marks: marks.join(''), latest };
}

/** The latest bars of what took time, up to `untilMs`. */
export function barsOf({ nodes, executions }: RunDetail, untilMs = Infinity): Bar[] {
  const byUid = new Map<number | undefined, TimedNode>();
  for (const node of nodes) byUid.set(node.uid, { ...node, parent: byUid.get(node.parent) });
  const bars = executions.flatMap((each) => {
    const node = byUid.get(each.uid);
    const [startMs, endMs] = [each.startMs, Math.min(each.endMs, untilMs)];
    const place = node && endMs - startMs >= 1 && placeOf(node);
    // What went on past that moment was cut off there.
    const isCut = untilMs < Infinity && (each.endMs > untilMs || each.status === 'RUNNING');
    return place ? { ...place, startMs, endMs, mark: isCut ? ('H' as const) : markOf(each) } : [];
  });
  return bars.slice(-MOST_BARS);
}
