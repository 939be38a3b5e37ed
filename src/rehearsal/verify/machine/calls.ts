import {
  FIRST_TURN,
  isInstant,
  type Merged,
  mergedFor,
  putInForce,
  type Turn,
  turnAfter,
} from '../../run/call-planner.js';
import type { Profile } from '../../run/profiles.js';
import type { Call, Scenario, Script } from '../../scenario/scenario.js';
import type { LeafResult } from '../../scenario/scenario-data.js';
import type { Digest } from './digest.js';

/** One way for a call to go. How it ends is chosen only then. */
export interface CallWay {
  /** Ways of one node that have the same id are the same. */
  readonly id: number;
  readonly pace: 'real' | 'at-once' | 'takes-time' | 'hangs';
  readonly results: readonly LeafResult[];
  readonly takes: readonly [least: number, greatest: number];
  readonly stopsIn: number | undefined;
  readonly said: Merged;
  readonly call: Call;
}

/** How far the scenario has come. None of it is changed in place. */
export interface CallsState {
  /** How many of its events have happened. */
  readonly events: number;
  /** Where each list of results stands that is past its first turn. */
  readonly turns: readonly (Turn | undefined)[];
}

const NOTHING_SAID: Call = {};
const EITHER: readonly LeafResult[] = ['success', 'failure'];

/** The ways in which a scenario lets calls go. What it does not say is open. */
export class Calls {
  state: CallsState = { events: 0, turns: [] };
  /** In the order of their times. */
  readonly events: Scenario['events'];
  private readonly inForce: ReadonlyMap<string, Script>[];
  private readonly merged: Map<Profile, Merged>[] = [];
  private readonly ways = new Map<Merged, Map<Call, readonly CallWay[]>>();
  private readonly lists = new Map<object, number>();
  private lastId = 0;

  constructor(
    private readonly scenario: Scenario,
    /** Whether a leaf is the robot's, and so stood in for even if no script says so. */
    readonly isOpen: (profile: Profile) => boolean,
  ) {
    this.events = scenario.events.toSorted((a, b) => a.at - b.at || (a.afterTicks ?? 0) - (b.afterTicks ?? 0));
    const scripts = new Map(scenario.scripts.map((script) => [script.selector.text, script]));
    this.inForce = [new Map(scripts)];
    for (const event of this.events) {
      for (const script of event.scripts ?? []) putInForce(scripts, script);
      this.inForce.push(event.scripts?.length ? new Map(scripts) : this.inForce[this.inForce.length - 1]);
    }
  }

  /** Whether its calls go through `next`. */
  decides(profile: Profile): boolean {
    const { faults, possibilities } = this.scenario;
    const selectors = [...faults.map(({ selector }) => selector), ...possibilities.hangs];
    return this.isOpen(profile) || profile.scripts.length > 0 || selectors.some((it) => it.matches(profile));
  }

  /** The ways of a node's next call, the usual one first. */
  next(profile: Profile): readonly CallWay[] {
    const said = this.saidOf(profile);
    const call = said.results?.[this.turnOf(said).index] ?? NOTHING_SAID;
    const ofNode = this.ways.get(said) ?? new Map<Call, readonly CallWay[]>();
    const ways = ofNode.get(call) ?? this.waysOf(profile, said, call);
    this.ways.set(said, ofNode.set(call, ways));
    return ways;
  }

  takeTurn({ said }: CallWay): void {
    const { results, again } = said;
    if (!results || results.length === 1) return;
    const turns = [...this.state.turns];
    if (!this.lists.has(results)) this.lists.set(results, this.lists.size);
    turns[this.lists.get(results) as number] = turnAfter(this.turnOf(said), results, again);
    this.state = { ...this.state, turns };
  }

  identify(digest: Digest): void {
    digest.word(this.state.events);
    for (const [list, turn] of this.state.turns.entries()) {
      if (turn && turn.index + turn.used > 0) for (const word of [list, turn.index, turn.used]) digest.word(word);
    }
    digest.word(-1);
  }

  private saidOf(profile: Profile): Merged {
    const events = profile.scripts.length > 0 ? this.state.events : 0;
    this.merged[events] ??= new Map();
    let said = this.merged[events].get(profile);
    if (!said) {
      const scripts = profile.scripts.flatMap((text) => this.inForce[events].get(text) ?? []);
      // What a plugin has its nodes write is usual, and not all that they can.
      said = mergedFor({ ...profile, outputs: undefined, outputsOnFailure: undefined }, scripts);
      this.merged[events].set(profile, said);
    }
    return said;
  }

  private turnOf({ results }: Merged): Turn {
    return (results && this.state.turns[this.lists.get(results) ?? -1]) ?? FIRST_TURN;
  }

  private waysOf(profile: Profile, said: Merged, call: Call): CallWay[] {
    const all = this.resultsOf(profile, said, call);
    const results = all.filter((result) => result !== 'hang' && result !== 'real');
    const takes = call.takes ?? said.takes;
    const paces: CallWay['pace'][] = [
      ...(all.includes('real') ? (['real'] as const) : []),
      ...(results.length > 0 ? pacesOf(profile, takes) : []),
      ...(all.includes('hang') ? (['hangs'] as const) : []),
    ];
    const stopsIn = call.stopsIn ?? said.stopsIn;
    return paces.map((pace) => ({
      id: ++this.lastId,
      pace,
      results,
      takes: takes ?? [0, Infinity],
      stopsIn,
      said,
      call,
    }));
  }

  private resultsOf(profile: Profile, said: Merged, { result }: Call): LeafResult[] {
    const { faults, possibilities } = this.scenario;
    const isOpen = this.isOpen(profile);
    // Code that takes time cannot be searched. Its stand-in does all that it could.
    const canRun = profile.hasCode && (!isOpen || profile.type.timing === 'instant');
    const wanted = result ?? (said.runsCode && !isOpen ? 'real' : undefined);
    const results = new Set(wanted === undefined || (wanted === 'real' && !canRun) ? EITHER : [wanted]);
    if (said.failureRate > 0) results.add('failure');
    // A fault's time and count are not followed, so it may come at any call.
    for (const fault of faults) if (fault.selector.matches(profile)) results.add(fault.result);
    const hangs = possibilities.hangs.filter((selector) => selector.matches(profile));
    if (hangs.some(({ isPattern }) => !isPattern || profile.type.timing !== 'instant')) results.add('hang');
    return [...results];
  }
}

/** A polled action may end at its first tick. So may a guard, of which we do not know that it takes time. */
function pacesOf(profile: Profile, takes: Call['takes']): CallWay['pace'][] {
  if (takes) return takes[1] === 0 ? ['at-once'] : takes[0] === 0 ? ['takes-time', 'at-once'] : ['takes-time'];
  const { timing } = profile.type;
  if (timing === 'instant') return ['at-once'];
  if (isInstant(profile)) return ['at-once', 'takes-time'];
  return timing === 'polled' ? ['takes-time', 'at-once'] : ['takes-time'];
}
