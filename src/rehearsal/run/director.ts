import { seededRandom } from '../../tree/seeded-random.js';
import type { Call, Fault, Script } from '../scenario/scenario.js';
import type { LeafResult } from '../scenario/scenario-data.js';
import type { Actor } from './actor.js';
import type { Role, Roles } from './roles.js';

const USUAL_DURATION_MS = 1000;

/** How one call of a leaf is to go. */
export interface Turn extends Pick<Call, 'outputs' | 'code' | 'message'> {
  readonly result: LeafResult;
  /** With 0 it ends within the tick. */
  readonly takesMs: number;
  readonly stopsInMs: number;
  /** The fault that decided the result, if one did. */
  readonly fault?: Fault;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

function overlay(call: Mutable<Call>, above: Call, withDuration: boolean): void {
  if (withDuration) call.takes = above.takes ?? call.takes;
  call.stopsIn = above.stopsIn ?? call.stopsIn;
  call.code = above.code ?? call.code;
  call.message = above.message ?? call.message;
}

/** A pattern replaces a leaf's code only by giving results, and a failure rate alone never does. */
function replacesCode({ selector, results, failureRate, takes, outputs }: Script): boolean {
  if (results) return true;
  return !selector.isPattern && (failureRate === undefined || takes !== undefined || outputs !== undefined);
}

/** One seed gives each node a stream of its own, so that what one node draws does not shift another's luck. */
export function randomFor(seed: number, stream: number): () => number {
  const scrambled = seededRandom(seed)() * 2 ** 32 + Math.floor(seed / 2 ** 32);
  return seededRandom(seededRandom(scrambled ^ stream)() * 2 ** 32);
}

/** Decides each call of a leaf in one rehearsal, from the scripts, the faults and the seed. */
export class Director {
  /** Goes up at each call after which the same leaf might be told something else. */
  changes = 0;
  private readonly inForce: Set<Script>;
  private readonly turnsTaken = new Map<Script, { index: number; used: number }>();
  private readonly callsCounted: number[];
  private readonly streams = new Map<Actor, () => number>();

  constructor(
    private readonly roles: Roles,
    scripts: readonly Script[],
    private readonly faults: readonly Fault[],
    private readonly seed: number,
    private readonly withFailureRates: boolean,
  ) {
    this.inForce = new Set(scripts);
    this.callsCounted = faults.map(() => 0);
  }

  /** Whether the calls of this node go through `turnFor`. */
  directs(role: Role): boolean {
    return role.isRobotLeaf || role.scripts.length > 0 || this.faults.some(({ selector }) => selector.matches(role));
  }

  putInForce(script: Script): void {
    this.inForce.add(script);
  }

  turnFor(actor: Actor, time: number): Turn {
    const { role } = actor;
    const isInstant = role.isGuard || role.type.timing === 'instant';
    const call = this.scriptedCall(actor, isInstant);
    const fault = this.faultFor(role, time);
    const result = fault?.result ?? call.result;
    const { takes, stopsIn = 0, code, message } = call;
    const takesMs = takes ? this.within(takes, actor) : isInstant ? 0 : USUAL_DURATION_MS;
    const outputs = result === 'success' ? { ...call.outputsOnSuccess, ...call.outputs } : call.outputs;
    return { result, takesMs, stopsInMs: stopsIn, code, message, fault, outputs };
  }

  private scriptedCall(actor: Actor, isInstant: boolean): Call & { result: LeafResult; outputsOnSuccess?: object } {
    const { role } = actor;
    const call: Mutable<Call> & { outputsOnSuccess?: object } = {};
    let [runsCode, failureRate] = [role.hasCode, 0];
    let withResults: Script | undefined;
    for (const script of role.scripts) {
      if (!this.inForce.has(script)) continue;
      overlay(call, script, !(isInstant && script.selector.isPattern));
      if (script.outputs) call.outputsOnSuccess = { ...call.outputsOnSuccess, ...script.outputs };
      if (script.results) withResults = script;
      if (replacesCode(script)) runsCode = false;
      failureRate = script.failureRate ?? failureRate;
    }
    const next = withResults ? this.nextOf(withResults) : {};
    overlay(call, next, true);
    let result = next.result ?? (runsCode ? 'real' : 'success');
    if (result === 'real' && !role.hasCode) result = 'success';
    if (result !== 'real' && role.hasCode) this.roles.noteStandIn({ ...role.type, type: role.id }, 'scripted');
    const mayFail = this.withFailureRates && failureRate > 0 && (result === 'success' || result === 'real');
    if (mayFail && this.draw(actor) < failureRate) return { ...call, result: 'failure' };
    return { ...call, result, outputs: next.outputs };
  }

  /** All the nodes that a script names take their turns from one list. */
  private nextOf(script: Script): Call {
    const { results = [] } = script;
    if (results.length === 1) return results[0];
    const place = this.turnsTaken.get(script) ?? { index: 0, used: 0 };
    this.turnsTaken.set(script, place);
    const next = results[place.index];
    if (place.index === results.length - 1) return next;
    this.changes++;
    if (++place.used === (next.times ?? 1)) Object.assign(place, { index: place.index + 1, used: 0 });
    return next;
  }

  /** Of several faults that apply, the last one counts. */
  private faultFor(role: Role, time: number): Fault | undefined {
    const { faults, callsCounted } = this;
    let found: Fault | undefined;
    for (let i = 0; i < faults.length; i++) {
      const fault = faults[i];
      if (time < fault.at || !fault.selector.matches(role)) continue;
      const call = ++callsCounted[i];
      if (call <= fault.call) this.changes++;
      if (call === fault.call || (call > fault.call && fault.lasting)) found = fault;
    }
    return found;
  }

  private within([least, greatest]: readonly [number, number], actor: Actor): number {
    if (least === greatest) return least;
    return Math.min(least + Math.round(this.draw(actor) * (greatest - least)), greatest);
  }

  private draw(actor: Actor): number {
    const random = this.streams.get(actor) ?? randomFor(this.seed, actor.node.uid);
    this.streams.set(actor, random);
    this.changes++;
    return random();
  }
}
