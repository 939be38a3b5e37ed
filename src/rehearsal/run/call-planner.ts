import { seededRandom } from '../../tree/seeded-random.js';
import type { Call, Fault, Script } from '../scenario/scenario.js';
import type { LeafResult } from '../scenario/scenario-data.js';
import type { Ending, PlannedCall } from './planned-call.js';
import type { Profile, Profiles } from './profiles.js';
import type { TrackedNode } from './tracked-node.js';

export const USUAL_DURATION_MS = 1000;

/** What the scripts that are in force say about a node, each over the wider ones. */
export interface Merged extends Omit<Call, 'result'> {
  readonly runsCode: boolean;
  readonly failureRate: number;
  readonly results: Script['results'];
  readonly again: Script['again'];
  readonly outputsOnFailure: Call['outputs'];
}

const NOTHING_SAID: Call = {};

/** A guard is taken to answer at once, unless its code is known never to do so. */
export const isInstant = ({ isGuard, hasCode, type }: Profile): boolean =>
  type.timing === 'instant' || (isGuard && !(hasCode && type.timing === 'async'));

/** A pattern replaces a leaf's code only by giving results, and a script that is only about failures never does. */
function replacesCode({ selector, results, failureRate, outputsOnFailure, takes, outputs }: Script): boolean {
  if (results) return true;
  const isAboutFailures = (failureRate ?? outputsOnFailure) !== undefined && (takes ?? outputs) === undefined;
  return !selector.isPattern && !isAboutFailures;
}

function merged(layers: readonly Call['outputs'][]): Call['outputs'] {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function mergedFor(profile: Profile, scripts: readonly Script[]): Merged {
  const last = <Key extends keyof Script>(key: Key, among = scripts): Script[Key] | undefined =>
    among.findLast((script) => script[key] !== undefined)?.[key];
  return {
    // A pattern's duration is meant for the leaves that take time.
    takes: last('takes', isInstant(profile) ? scripts.filter(({ selector }) => !selector.isPattern) : scripts),
    stopsIn: last('stopsIn'),
    code: last('code'),
    message: last('message'),
    outputs: merged([profile, ...scripts].map(({ outputs }) => outputs)),
    runsCode: profile.hasCode && !profile.isWithheld && !scripts.some(replacesCode),
    failureRate: last('failureRate') ?? 0,
    results: last('results'),
    again: scripts.findLast(({ results }) => results)?.again,
    outputsOnFailure: merged([profile, ...scripts].map(({ outputsOnFailure }) => outputsOnFailure)),
  };
}

/** What a call writes and says when it ends with this result. */
export function endingOf(said: Merged, call: Call, result: LeafResult): Ending {
  const always = result === (call.result ?? 'success') ? call.outputs : undefined;
  const usual = result === 'success' ? said.outputs : result === 'failure' ? said.outputsOnFailure : undefined;
  return {
    result,
    code: call.code ?? said.code,
    message: call.message ?? said.message,
    outputs: always && usual ? { ...usual, ...always } : (always ?? usual),
  };
}

/** What the script leaves open stays as an earlier one of its key had it. */
export function putInForce(inForce: Map<string, Script>, script: Script): void {
  const { text } = script.selector;
  const said = Object.entries(script).filter(([, value]) => value !== undefined);
  const again = script.results ? script.again : inForce.get(text)?.again;
  inForce.set(text, { ...script, ...inForce.get(text), ...Object.fromEntries(said), again });
}

/** Where a list of results stands: at which entry, and how often that has been used. */
export interface Turn {
  readonly index: number;
  readonly used: number;
}

export const FIRST_TURN: Turn = { index: 0, used: 0 };

/** The turn after this one. It is the same object once the last result stays. */
export function turnAfter(turn: Turn, results: NonNullable<Script['results']>, again = 1): Turn {
  const { index, used } = turn;
  if (index === results.length - 1 && again === 1) return turn;
  if (used + 1 < (results[index].times ?? 1)) return { index, used: used + 1 };
  return { index: index + 1 < results.length ? index + 1 : results.length - again, used: 0 };
}

/** What is said before any event has changed a script. All rehearsals of a mission share it. */
const firstMerged = new WeakMap<Profile, Merged>();

/** One seed gives each node a stream of its own, so that what one node draws does not shift another's luck. */
export function randomFor(seed: number, stream: number): () => number {
  const scrambled = seededRandom(seed)() * 2 ** 32 + Math.floor(seed / 2 ** 32);
  return seededRandom(seededRandom(scrambled ^ stream)() * 2 ** 32);
}

/** Decides each call of a leaf in one rehearsal, from the scripts, the faults and the seed. */
export class CallPlanner {
  /** Goes up at each call after which the same leaf might be told something else. */
  changes = 0;
  private readonly inForce: Map<string, Script>;
  private merged = firstMerged;
  private readonly turnsTaken = new Map<object, Turn>();
  private readonly callsCounted: number[];
  private readonly streams = new Map<TrackedNode, () => number>();

  constructor(
    private readonly profiles: Profiles,
    scripts: readonly Script[],
    private readonly faults: readonly Fault[],
    private readonly seed: number,
    private readonly withFailureRates: boolean,
  ) {
    this.inForce = new Map(scripts.map((script) => [script.selector.text, script]));
    this.callsCounted = faults.map(() => 0);
  }

  /** Whether the calls of this node go through `planCall`. */
  plans(profile: Profile): boolean {
    return (
      profile.isRobotLeaf || profile.scripts.length > 0 || this.faults.some(({ selector }) => selector.matches(profile))
    );
  }

  putInForce(script: Script): void {
    putInForce(this.inForce, script);
    this.merged = new WeakMap();
  }

  planCall(tracked: TrackedNode, time: number): PlannedCall {
    const { profile } = tracked;
    const said = this.mergedFor(profile);
    const next = said.results ? this.nextOf(said.results, said.again) : NOTHING_SAID;
    const scripted = this.resultOf(tracked, said, next);
    const fault = this.faultFor(profile, time);
    const result = fault?.result ?? scripted;
    const takes = next.takes ?? said.takes;
    // Node 20 is slow to spread an object and add keys to it, and this runs at every call of a leaf.
    const { code, message, outputs } = endingOf(said, next, result);
    return {
      result,
      code,
      message,
      outputs,
      takesMs: takes ? this.within(takes, tracked) : isInstant(profile) ? 0 : USUAL_DURATION_MS,
      stopsInMs: next.stopsIn ?? said.stopsIn ?? 0,
      fault,
    };
  }

  /** How a call ends that an event ends. */
  endOf(profile: Profile, call: Call = NOTHING_SAID): Ending {
    return endingOf(this.mergedFor(profile), call, call.result ?? 'success');
  }

  private mergedFor(profile: Profile): Merged {
    let said = this.merged.get(profile);
    if (!said) {
      said = mergedFor(
        profile,
        profile.scripts.flatMap((text) => this.inForce.get(text) ?? []),
      );
      this.merged.set(profile, said);
    }
    return said;
  }

  private resultOf(tracked: TrackedNode, { runsCode, failureRate }: Merged, next: Call): LeafResult {
    const { profile } = tracked;
    const wanted = next.result ?? (runsCode ? 'real' : 'success');
    const result = wanted === 'real' && !profile.hasCode ? 'success' : wanted;
    if (result !== 'real' && profile.hasCode)
      this.profiles.noteStandIn(profile.id, profile.type.kind, profile.isWithheld ? 'withheld' : 'scripted');
    const mayFail = this.withFailureRates && failureRate > 0 && (result === 'success' || result === 'real');
    return mayFail && this.draw(tracked) < failureRate ? 'failure' : result;
  }

  /** All the nodes that a script names take their turns from one list. */
  private nextOf(results: NonNullable<Script['results']>, again: number | undefined): Call {
    if (results.length === 1) return results[0];
    const turn = this.turnsTaken.get(results) ?? FIRST_TURN;
    const next = turnAfter(turn, results, again);
    if (next !== turn) this.changes++;
    this.turnsTaken.set(results, next);
    return results[turn.index];
  }

  /** Of several faults that apply, the last one counts. */
  private faultFor(profile: Profile, time: number): Fault | undefined {
    const { faults, callsCounted } = this;
    let found: Fault | undefined;
    for (let i = 0; i < faults.length; i++) {
      const fault = faults[i];
      if (time < fault.at || !fault.selector.matches(profile)) continue;
      const call = ++callsCounted[i];
      if (call <= fault.call) this.changes++;
      if (call === fault.call || (call > fault.call && fault.lasting)) found = fault;
    }
    return found;
  }

  private within([least, greatest]: readonly [number, number], tracked: TrackedNode): number {
    if (least === greatest) return least;
    return Math.min(least + Math.round(this.draw(tracked) * (greatest - least)), greatest);
  }

  private draw(tracked: TrackedNode): number {
    const random = this.streams.get(tracked) ?? randomFor(this.seed, tracked.node.uid);
    this.streams.set(tracked, random);
    this.changes++;
    return random();
  }
}
