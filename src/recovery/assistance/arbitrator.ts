import { didYouMean } from '../../text/suggest.js';
import type { AssistanceAttempt, AssistanceRequest } from './request.js';
import type { Strategy } from './strategies.js';

/** What a request must be like. Each field that is set must fit, by its one value or by any of a list. */
export interface RequestFilter {
  /** The code of the failure, or the name of the fault. */
  readonly code?: string | readonly string[];
  /** The name or the type of the node that failed. */
  readonly node?: string | readonly string[];
  /** The name of a task, a subtree or another node around it. */
  readonly within?: string | readonly string[];
  /** Beliefs that must be 0.5 or more (true), or less (false). */
  readonly beliefs?: Readonly<Record<string, boolean>>;
}

/** Which strategies get a request, in turn. The first rule that fits takes it. */
export interface AssistanceRule {
  /** For the port `rule` of `Assisted`. */
  readonly name?: string;
  /** By default it fits every request. */
  readonly when?: RequestFilter | ((request: AssistanceRequest) => boolean);
  /** With none, the failure stands. */
  readonly strategies: readonly Strategy[];
}

/** A strategy, by the index of its rule and its own. */
export interface Seat {
  readonly rule: number;
  readonly index: number;
}

/** An attempt, with the request that it was made for. */
export interface Turn extends AssistanceAttempt, Seat {
  readonly requestId: string;
}

function fits(when: AssistanceRule['when'] = {}, request: AssistanceRequest): boolean {
  if (typeof when === 'function') return when(request);
  const { code, node, path, levels, beliefs } = request;
  const hasAny = (wanted: RequestFilter['code'], present: readonly string[]): boolean =>
    wanted === undefined || [wanted].flat().some((each) => present.includes(each));
  return (
    hasAny(when.code, [code]) &&
    hasAny(when.node, [node.name, node.type]) &&
    hasAny(when.within, [...path.slice(0, -1), ...levels.map(({ name }) => name)]) &&
    Object.entries(when.beliefs ?? {}).every(([name, holds]) => beliefs[name] >= 0.5 === holds)
  );
}

/** Decides whose turn it is, by the owner's rules. It remembers nothing: the turns so far are in the mission. */
export class Arbitrator {
  constructor(readonly rules: readonly AssistanceRule[]) {
    for (const { name, times = 1, timeoutMs = 1 } of rules.flatMap(({ strategies }) => strategies)) {
      if (!(times >= 1 && timeoutMs > 0))
        throw new RangeError(`The strategy ${name} needs times and timeoutMs above 0.`);
    }
  }

  /** Throws if no rule has this name. */
  checkName(name: string): string {
    const names = this.rules.flatMap((rule) => rule.name ?? []);
    if (names.includes(name)) return name;
    throw new RangeError(`There is no rule "${name}".${didYouMean(name, names, 'Give one of the rules that name.')}`);
  }

  /** The index of the first rule that fits, among those of this name if one is given. -1 if none does. */
  ruleFor(request: AssistanceRequest, name: string | undefined): number {
    return this.rules.findIndex((rule) => (name === undefined || rule.name === name) && fits(rule.when, request));
  }

  /** The first strategy of the rule that has turns left, and has not passed this request on. */
  next(rule: number, requestId: string, turns: readonly Turn[]): Seat | undefined {
    const index = (this.rules[rule]?.strategies ?? []).findIndex(({ times = Infinity }, index) => {
      const own = turnsOf({ rule, index }, turns);
      return own.length < times && own.every((turn) => turn.requestId !== requestId);
    });
    return index < 0 ? undefined : { rule, index };
  }

  /** Undefined if the rules have changed since a snapshot was taken. */
  strategyAt({ rule, index }: Seat): Strategy | undefined {
    return this.rules[rule]?.strategies[index];
  }
}

export function turnsOf({ rule, index }: Seat, turns: readonly Turn[]): Turn[] {
  return turns.filter((turn) => turn.rule === rule && turn.index === index);
}
