import type { Lists } from '../../collections/lists.js';
import type { Budget } from '../budget.js';
import { holds, type State } from '../state.js';
import type { RelaxedTask } from './relaxed-task.js';

/** Facts of which one is true at some point of every plan. */
export interface Landmark {
  readonly facts: readonly number[];
  readonly isGoal: boolean;
  /** The landmarks that can first be reached only from a state in which this one holds. */
  readonly enables: number[];
}

type Labels = readonly (readonly number[] | undefined)[];

const LARGEST_DISJUNCTION = 4;

/** For each reachable fact, the facts that every relaxed plan for it passes, itself included (Zhu and Givan, 2003). */
function necessaryFacts(relaxed: RelaxedTask, initial: State, budget: Budget): Labels {
  const { conditions, effects, consumers, factCount, trueFact, operators } = relaxed;
  const labels = new Array<number[] | undefined>(factCount).fill(undefined);
  const unreached = operators.map((_, rule) => conditions.lengthOf(rule));
  const [counted, waiting] = [new Uint8Array(factCount), new Uint8Array(factCount)];
  const marks = new Int32Array(factCount);
  const agenda: number[] = [];
  const union: number[] = [];
  let round = 0;
  const setLabel = (fact: number, label: number[]) => {
    labels[fact] = label;
    if (!waiting[fact]) agenda.push(fact);
    waiting[fact] = 1;
  };

  /** A label ends with its own fact, which need not be marked. */
  const isCovered = (label: readonly number[]) => {
    for (let i = 0; i < label.length - 1; i++) if (marks[label[i]] !== round) return false;
    return true;
  };
  const markConditions = (rule: number) => {
    round++;
    let size = 0;
    for (let i = conditions.starts[rule]; i < conditions.starts[rule + 1]; i++) {
      const label = labels[conditions.items[i]] ?? [];
      for (let j = 0; j < label.length; j++) {
        if (marks[label[j]] !== round) union[size++] = label[j];
        marks[label[j]] = round;
      }
    }
    return size;
  };
  const fire = (rule: number) => {
    let size = -1;
    for (let i = effects.starts[rule]; i < effects.starts[rule + 1]; i++) {
      const effect = effects.items[i];
      const label = labels[effect];
      if (label && label.length <= 1) continue;
      if (size < 0) size = markConditions(rule);
      if (!label) setLabel(effect, [...union.slice(0, size), effect]);
      else if (!isCovered(label)) {
        setLabel(
          effect,
          label.filter((fact) => fact === effect || marks[fact] === round),
        );
      }
    }
  };
  for (let fact = 0; fact <= trueFact; fact++) if (fact === trueFact || holds(initial, fact)) setLabel(fact, []);
  for (const fact of agenda) {
    budget.check();
    waiting[fact] = 0;
    const news = 1 - counted[fact];
    counted[fact] = 1;
    for (let i = consumers.starts[fact]; i < consumers.starts[fact + 1]; i++) {
      unreached[consumers.items[i]] -= news;
      if (unreached[consumers.items[i]] === 0) fire(consumers.items[i]);
    }
  }
  return labels;
}

/** The rules that can give one of the facts before any of them has been true. */
function firstAchievers({ achievers, conditions }: RelaxedTask, labels: Labels, facts: readonly number[]): number[] {
  const { starts, items } = conditions;
  const canComeFirst = (rule: number) => {
    for (let i = starts[rule]; i < starts[rule + 1]; i++) {
      const label = labels[items[i]];
      for (let j = 0; j < facts.length; j++) if (!label || label.includes(facts[j])) return false;
    }
    return true;
  };
  return facts.flatMap((fact) => Array.from(achievers.at(fact)).filter(canComeFirst));
}

/** The conditions of the rules that pass a test, if each rule has one and they are few. */
function alternatives(
  { starts, items }: Lists,
  rules: readonly number[],
  test: (fact: number) => boolean,
): number[] | undefined {
  const options = new Set<number>();
  for (const rule of rules) {
    let found = false;
    for (let i = starts[rule]; i < starts[rule + 1]; i++) {
      if (!test(items[i])) continue;
      found = true;
      options.add(items[i]);
    }
    if (!found || options.size > LARGEST_DISJUNCTION) return undefined;
  }
  return [...options];
}

/**
 * Works back from the facts that the relaxed task cannot do without: what all first achievers of a landmark need is a
 * landmark too, be it one fact or one of a few of a predicate (Richter, Helmert and Westphal, 2008).
 */
export function findLandmarks(relaxed: RelaxedTask, initial: State, disjunctive: boolean, budget: Budget): Landmark[] {
  const { conditions, task, goalFact, trueFact } = relaxed;
  const labels = necessaryFacts(relaxed, initial, budget);
  const landmarks: Landmark[] = [];
  const owners = new Map<number, Landmark>();
  const goals = new Set(task.goal);
  const note = (facts: number[]): Landmark | undefined => {
    const owner = owners.get(facts[0]);
    if (owner?.facts.length === facts.length && facts.every((fact) => owners.get(fact) === owner)) return owner;
    if (facts.length > 1 && facts.some((fact) => owners.has(fact) || holds(initial, fact))) return undefined;
    const landmark = { facts, isGoal: facts.length === 1 && goals.has(facts[0]), enables: [] };
    for (const fact of facts) owners.set(fact, landmark);
    landmarks.push(landmark);
    return landmark;
  };
  for (const fact of [...task.goal, ...(labels[goalFact] ?? [])]) if (fact !== goalFact) note([fact]);

  for (const [i, { facts }] of landmarks.entries()) {
    if (facts.some((fact) => holds(initial, fact))) continue;
    budget.check();
    const rules = firstAchievers(relaxed, labels, facts);
    const first = rules.length > 0 ? [...conditions.at(rules[0])] : [];
    const shared = first.filter((need) => need !== trueFact && rules.every((rule) => conditions.includes(rule, need)));
    for (const need of shared) note([need])?.enables.push(i);
    for (const kind of disjunctive ? new Set(first.map((need) => task.kinds[need])) : []) {
      const options = kind
        ? alternatives(conditions, rules, (need) => task.kinds[need] === kind && !shared.includes(need))
        : undefined;
      if (options) note(options)?.enables.push(i);
    }
  }
  return landmarks;
}
