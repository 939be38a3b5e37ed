import { isInstant, USUAL_DURATION_MS } from '../../run/call-planner.js';
import type { Profile } from '../../run/profiles.js';
import type { CallData, EventData, LeafData, ResultsData } from '../../scenario/scenario-data.js';
import { durationOf } from '../../search/scenario-file.js';
import type { Trace, TracedCall } from '../machine/trace.js';

/**
 * How a scenario brings a path about, the plainest first. `lists` gives each leaf its results in turn. `moments` gives
 * them by time, for a guard that is asked at beats which the path leaves out. `steps` also ends each call by an event,
 * for things that must come in a certain order at one instant.
 */
export const FORMS = ['lists', 'moments', 'steps'] as const;

/** A path with its times. */
export interface TimedPath {
  readonly trace: Trace;
  /** In microseconds, for each step. */
  readonly times: readonly number[];
  /** If it has no end: the step at which its last round begins. */
  readonly lastRound?: number;
  nameOf(profile: Profile): string;
}

const SECOND = 1e6;
const lengthOf = (microseconds: number): string => durationOf(microseconds / 1000);
const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function reasonOf({ way: { said, call }, result }: TracedCall): CallData {
  return result === 'success' ? {} : { code: call.code ?? said.code, message: call.message ?? said.message };
}

/** How long a call is to last. One that the path does not see to its end outlasts that by a second. */
function lastingOf({ way, begunIn, endedIn, stops }: TracedCall, { times }: TimedPath): number {
  const begunAt = times[begunIn ?? times.length - 1];
  if (endedIn !== undefined) return Math.max(times[endedIn] - begunAt, 1);
  const seenFor = times[stops.at(-1)?.haltedIn ?? times.length - 1] - begunAt;
  const [least, most] = way.takes.map((ms) => 1000 * ms);
  return Math.min(Math.max(SECOND * (Math.floor(seenFor / SECOND) + 1), least), most);
}

function callOf(traced: TracedCall, path: TimedPath, form: (typeof FORMS)[number]): CallData {
  const { profile, way, outputs, stops, result = way.results[0] } = traced;
  if (way.pace === 'real') return { result: 'real' };
  const reason = reasonOf(traced);
  if (way.pace === 'at-once') return { result, outputs, ...reason, takes: isInstant(profile) ? undefined : 0 };
  if (form === 'steps') return { result: 'hang', stopsIn: 'never', ...reason };
  const { haltedIn = 0, stoppedIn } = stops.at(-1) ?? { stoppedIn: 0 };
  const { times } = path;
  const stopping = times[stoppedIn ?? times.length - 1] - times[haltedIn] + (stoppedIn === undefined ? SECOND / 10 : 0);
  const stopsIn =
    way.stopsIn === Infinity
      ? 'never'
      : (way.stopsIn ?? 0) + stopping > 0
        ? lengthOf(1000 * (way.stopsIn ?? stopping / 1000))
        : undefined;
  if (way.pace === 'hangs') return { result: 'hang', stopsIn };
  const lasting = lastingOf(traced, path);
  const isUsual = lasting === 1000 * USUAL_DURATION_MS && !isInstant(profile);
  return { result, takes: isUsual ? undefined : lengthOf(lasting), stopsIn, outputs, ...reason };
}

/** In the fewest words. */
function resultsOf(calls: readonly CallData[], isCondition: boolean): ResultsData {
  const runs: (CallData & { times?: number })[] = [];
  for (const call of calls) {
    const { times = 1, ...last } = runs.at(-1) ?? {};
    if (runs.length > 0 && isSame(last, call)) runs[runs.length - 1] = { ...call, times: times + 1 };
    else runs.push(call);
  }
  return runs.map((run) => {
    const { result = 'success', ...rest } = JSON.parse(JSON.stringify({ ...run, outputs: run.outputs && {} }));
    const word = isCondition && ['success', 'failure'].includes(result) ? ((result === 'success') as never) : result;
    return Object.keys(rest).length === 0 ? word : { ...run, result: word };
  });
}

/** The last of `once` stays, unless there is a round that comes again and again. */
function scriptOf(once: readonly CallData[], round: readonly CallData[], { isCondition }: Profile): LeafData {
  if (round.some((call) => !isSame(call, round[0]))) {
    const again = resultsOf(round, isCondition);
    return { results: [...resultsOf(once, isCondition), ...again], again: again.length };
  }
  const calls = [...once, ...round];
  while (calls.length > 1 && isSame(calls.at(-1), calls.at(-2))) calls.pop();
  const results = resultsOf(calls, isCondition);
  return results.length === 1 ? results[0] : results;
}

const isUsual = (script: LeafData | boolean): boolean => script === 'success' || script === true;

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

/** The events of the steps, in their order. Each says how many ticks come before it at its instant. */
function eventsOf(path: TimedPath, form: (typeof FORMS)[number]): [step: number, event: EventData][] {
  const { trace, times, nameOf } = path;
  const ends = new Map<number, EventData['end']>();
  for (const { profile, way, endedIn, stops, result, outputs } of form === 'steps' ? trace.calls : []) {
    const name = nameOf(profile);
    if (way.pace === 'takes-time' && endedIn !== undefined)
      ends.set(endedIn, { [name]: outputs ? { result, outputs } : (result ?? 'success') });
    for (const { stoppedIn } of stops) if (stoppedIn !== undefined) ends.set(stoppedIn, { [name]: 'success' });
  }
  let ticks = 0;
  return trace.steps.flatMap(({ event, isTick }, step) => {
    ticks = (times[step] === times[step - 1] ? ticks : 0) + Number(isTick);
    if (!event && !ends.has(step)) return [];
    return [[step, { at: lengthOf(times[step]), afterTicks: ticks || undefined, ...event, end: ends.get(step) }]];
  });
}

/** What the leaves must do, and what must happen when. */
export function scriptsOf(
  path: TimedPath,
  form: (typeof FORMS)[number],
): { leaves: Record<string, LeafData>; events: EventData[] } {
  const { trace, times, lastRound = Infinity, nameOf } = path;
  const leaves: Record<string, LeafData> = {};
  const events = eventsOf(path, form);
  const dataOf = (calls: readonly TracedCall[]): CallData[] => calls.map((call) => callOf(call, path, form));
  for (const [profile, calls] of groupBy(trace.calls, ({ profile }) => profile)) {
    const stretches = [...groupBy(calls, ({ calledIn }) => (form === 'lists' ? 0 : times[calledIn])).values()];
    let staying: CallData | undefined;
    for (const stretch of stretches) {
      const round = form === 'lists' ? stretch.filter(({ calledIn }) => calledIn >= lastRound) : [];
      const once = dataOf(stretch.slice(0, stretch.length - round.length));
      const script = scriptOf(once, dataOf(round), profile);
      if (!staying && !(isUsual(script) && profile.isRobotLeaf)) leaves[nameOf(profile)] = script;
      if (staying && once.some((call) => !isSame(call, staying))) {
        const at = times[stretch[0].calledIn];
        events.push([times.indexOf(at) - 0.5, { at: lengthOf(at), leaves: { [nameOf(profile)]: script } }]);
      }
      staying = once.at(-1);
    }
  }
  return { leaves, events: events.sort(([a], [b]) => a - b).map(([, event]) => event) };
}
