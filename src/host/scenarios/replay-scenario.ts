import type { CallData, EventData, LeafData, ScenarioData } from '../../rehearsal/scenario/scenario-data.js';
import type { NodeExecution, RunDetail } from '../../store/records.js';
import type { NodeType } from '../../tree/node-type.js';
import { recordedLeaves, secondsOf } from './recorded-leaves.js';

/** The room in which a replay may run later than the run did. */
const SLACK_MS = 60_000;

/** In real time, what one tick does is spread over up to this long. */
const TICK_MS = 5;

/** History keeps only the beginning of a long value, which is of no use to a port. */
const isWhole = (value: unknown): boolean => !(typeof value === 'string' && value.length > 1000 && value.endsWith('…'));

/** A replay does the waiting by itself. */
const takesOf = ({ durationMs, waitMs = 0 }: NodeExecution): number => secondsOf(durationMs - waitMs);

function outputsOf({ outputs = {} }: NodeExecution): CallData['outputs'] {
  const written = Object.entries(outputs).filter(([, value]) => isWhole(value));
  return written.length > 0 ? Object.fromEntries(written) : undefined;
}

function callOf(execution: NodeExecution): CallData {
  const { status, stopMs = 0, reason = '' } = execution;
  if (status === 'HALTED' || status === 'RUNNING') return { result: 'hang', stopsIn: secondsOf(stopMs) || undefined };
  const call = { takes: takesOf(execution), outputs: outputsOf(execution) };
  if (status === 'SUCCESS') return { result: 'success', ...call };
  const [, code, message] = /^([^:]+): (.*)$/s.exec(reason) ?? [];
  return { result: 'failure', ...call, ...(code !== 'condition-false' && { code, message }) };
}

/** An action that ended in the instant of its halt is ended by the event that caused the halt, so that no tick comes between. */
function addLateEnd(events: EventData[], selector: string, execution: NodeExecution): void {
  const { status, reason = '', endMs } = execution;
  const result = reason.startsWith('had-succeeded:') ? 'success' : reason.startsWith('had-failed:') && 'failure';
  if (status !== 'HALTED' || !result) return;
  const index = events.findLastIndex(
    ({ at }) => Number(at) <= secondsOf(endMs) && Number(at) >= secondsOf(endMs - TICK_MS),
  );
  const cause = index < 0 ? { at: secondsOf(endMs) } : events.splice(index, 1)[0];
  events.push({ ...cause, end: { ...cause.end, [selector]: { result, outputs: outputsOf(execution) } } });
}

/** Equal calls in a row are written once. */
function scriptOf(calls: readonly CallData[]): LeafData {
  const turns: (CallData & { times?: number })[] = [];
  for (const [index, call] of calls.entries()) {
    const last = turns.at(-1);
    if (last && JSON.stringify(call) === JSON.stringify(calls[index - 1])) last.times = (last.times ?? 1) + 1;
    else turns.push({ ...call });
  }
  return turns.length === 1 ? calls[0] : turns;
}

function grouped<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

/** The leaf that was lost or did not stop, if that ended the run. History has it as halted. */
function strayOf({ failure, executions }: RunDetail): { execution: NodeExecution; call: CallData } | undefined {
  const execution = executions.findLast(({ path }) => path === failure?.node);
  if (execution && failure?.code === 'not-stopped') return { execution, call: { result: 'hang', stopsIn: 'never' } };
  if (!execution || failure?.code !== 'unknown-outcome') return undefined;
  return { execution, call: { result: 'lost', takes: takesOf(execution), message: failure.message } };
}

/** A cancel halts the root. So does a stray leaf, but only when it is known to be one. */
function cancelOf(run: RunDetail, stray: NodeExecution | undefined): EventData[] {
  const { endMs = 0, status } = run.executions.findLast(({ uid }) => uid === run.nodes[0].uid) ?? {};
  const cameFirst = stray && (run.failure?.code === 'not-stopped' ? endMs <= stray.endMs : endMs < stray.endMs);
  return run.status === 'CANCELED' || (status === 'HALTED' && cameFirst)
    ? [{ at: secondsOf(endMs), do: 'cancel' }]
    : [];
}

/** The scenario under which a rehearsal of the same mission goes as this run did. */
export function replayScenario(run: RunDetail, types: ReadonlyMap<string, NodeType>): ScenarioData {
  const recorded = recordedLeaves(run.nodes, types);
  const stray = strayOf(run);
  const calls = run.executions.flatMap((execution) => {
    const leaf = execution.status === 'SKIPPED' ? undefined : recorded.get(execution.uid);
    const call = execution === stray?.execution ? stray.call : callOf(execution);
    return leaf ? { leaf, execution, ms: execution.startMs, call } : [];
  });

  const leaves: Record<string, LeafData> = {};
  const events: EventData[] = [];
  for (const [selector, own] of grouped(calls, ({ leaf }) => leaf.selector)) {
    // A guard's answers go by the time, and all others by their turn.
    const moments = grouped(own, ({ leaf, ms }) => (leaf.isGuard ? ms : 0));
    for (const [index, [ms, then]] of [...moments].entries()) {
      const script = scriptOf(then.map(({ call }) => call));
      if (index === 0) leaves[selector] = script;
      else events.push({ at: secondsOf(ms), leaves: { [selector]: script } });
    }
  }
  for (const { leaf, execution } of calls)
    if (execution !== stray?.execution) addLateEnd(events, leaf.selector, execution);
  events.push(...cancelOf(run, stray?.execution));
  return {
    version: 1,
    description: `The run ${run.id} of ${run.name}, which was ${run.status}.`,
    date: `${new Date(run.startedAt).toISOString().slice(0, 19)}Z`,
    timeLimit: Math.ceil(secondsOf(run.elapsedMs + SLACK_MS)),
    blackboard: run.inputs,
    leaves,
    events: events.length > 0 ? events.sort((a, b) => Number(a.at) - Number(b.at)) : undefined,
  };
}
