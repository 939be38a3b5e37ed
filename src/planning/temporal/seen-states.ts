import { Hash } from './hash.js';
import type { Outlook } from './outlook.js';
import { Use } from './precedence.js';
import type { Variable } from './task.js';

/**
 * When a search looks again at facts, fluents and running actions that it has met before:
 * - `never`: only while time can matter, and then as under `improved`;
 * - `improved`: if they come with a lower objective, or are ready sooner on the whole;
 * - `undominated`: unless nothing can come of them that could not come of an earlier visit. It loses no plan.
 */
export type Revisit = 'never' | 'improved' | 'undominated';

const USES = [Use.read, Use.add, Use.delete, Use.exclusive];

export class SeenStates {
  readonly #hash = new Hash();
  readonly #facts: readonly Variable[];
  /** The fluents that must be equal in states that count as one, and those for which a wider range is better. */
  readonly #exact: readonly Variable[];
  readonly #ranged: readonly Variable[];
  readonly #actionNumbers: ReadonlyMap<unknown, number>;
  readonly #visits = new Map<number, readonly (readonly number[])[]>();
  readonly #traces = new Set<number>();

  constructor(
    private readonly outlook: Outlook,
    private readonly revisit: Revisit,
    private readonly moreIsBetter: readonly Variable[],
  ) {
    const { tracked, isFluent, actions } = outlook.plan.task;
    this.#facts = [...tracked.keys()].filter((variable) => tracked[variable] && !isFluent[variable]);
    const flowing = new Set(actions.flatMap(({ flows }) => flows.map(({ variable }) => variable)));
    const others = outlook.fluents.filter((fluent) => !moreIsBetter.includes(fluent));
    this.#ranged = revisit === 'undominated' ? [] : others.filter((fluent) => flowing.has(fluent));
    this.#exact = others.filter((fluent) => !this.#ranged.includes(fluent));
    this.#actionNumbers = new Map(actions.map((action, index) => [action, index]));
  }

  /** Notes the state after the plan, and tells whether it is worth going on from. */
  admit(objective: number): boolean {
    const { plan, uncertain } = this.outlook;
    if (this.revisit === 'undominated' && (plan.running.length > 0 || uncertain)) {
      return this.#traces.size < this.#traces.add(plan.trace).size;
    }
    const key = this.#key();
    const merits = this.#merits(objective);
    const { least, most } = this.outlook;
    for (const fluent of this.moreIsBetter) merits.push(-most[fluent]);
    for (const fluent of this.#ranged) merits.push(least[fluent], -most[fluent]);
    const visits = this.#visits.get(key) ?? [];
    const isAsGood = (a: readonly number[], b: readonly number[]) => a.every((value, i) => value <= b[i] + 1e-9);
    if (visits.some((visit) => isAsGood(visit, merits))) return false;
    this.#visits.set(key, [...visits.filter((visit) => !isAsGood(merits, visit)), merits]);
    return true;
  }

  /** Numbers for which lower is better. */
  #merits(objective: number): number[] {
    const { task, running, precedence, network } = this.outlook.plan;
    if (this.revisit === 'undominated') {
      if (!task.hasDeadlines) return [];
      return [...task.initial.keys()].flatMap((variable) => USES.map((use) => precedence.readyAt(variable, use)));
    }
    if (this.revisit === 'never' && !task.hasDeadlines && running.length === 0) return [];
    let load = 0;
    for (const { end } of this.outlook.plan.steps) load += network.earliest[end];
    return this.revisit === 'never' ? [load] : [objective, load];
  }

  #key(): number {
    const { plan, least, most } = this.outlook;
    const { values } = plan.valuation;
    const hash = this.#hash.reset();
    for (const fact of this.#facts) if (values[fact] === 1) hash.add(fact);
    for (const fluent of this.#exact) hash.addNumber(least[fluent]).addNumber(most[fluent]);
    for (const done of plan.timedDone) hash.add(done);
    const running = plan.running.map(({ action, duration }) => [
      this.#actionNumbers.get(action) ?? 0,
      typeof duration === 'number' ? duration : -1,
    ]);
    for (const [number, duration] of running.sort(([a], [b]) => a - b)) hash.add(number).addNumber(duration);
    return hash.key;
  }
}
