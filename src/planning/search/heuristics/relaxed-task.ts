import { Lists } from '../../collections/lists.js';
import type { Task } from '../../grounding/task.js';
import { adaptCosts, type CostType } from '../search.js';

/** The cost of what cannot be reached. Sums of two costs stay within 32 bits. */
export const UNREACHED = 2 ** 30 - 1;

const FINEST_SCALE = 1e6;

/** A task without its deletes. There is a rule for each operator, conditional effect and axiom, and one for the goal. */
export class RelaxedTask {
  /** A fact that always holds, and is the condition of rules that have none. */
  readonly trueFact: number;
  readonly goalFact: number;
  readonly factCount: number;
  readonly goalRule: number;
  readonly conditions: Lists;
  readonly effects: Lists;
  /** For each fact, the rules that need it. */
  readonly consumers: Lists;
  /** For each rule, its operator or -1. An operator's unconditional rule has the operator's own number. */
  readonly operators: Int32Array;
  private knownAchievers: Lists | undefined;

  constructor(readonly task: Task) {
    this.trueFact = task.factCount;
    this.goalFact = task.factCount + 1;
    this.factCount = task.factCount + 2;
    const conditions: (readonly number[])[] = [];
    const effects: (readonly number[])[] = [];
    const operators: number[] = [];
    const always = [this.trueFact];
    const addRule = (condition: readonly number[], adds: readonly number[], operator: number) => {
      conditions.push(condition.length > 0 ? condition : always);
      effects.push(adds);
      operators.push(operator);
    };
    task.operators.forEach(({ precondition, adds }, i) => void addRule(precondition, adds, i));
    task.operators.forEach(({ precondition, conditional }, i) => {
      if (conditional.length === 0) return;
      for (const { condition, adds } of conditional) addRule([...new Set([...precondition, ...condition])], adds, i);
    });
    for (const { body, head } of task.axioms) addRule(body, [head], -1);
    // What it takes to undo a recursive derivation is not estimated.
    for (const { fact } of task.negations) addRule(always, [fact], -1);
    addRule(task.goal, [this.goalFact], -1);
    this.goalRule = operators.length - 1;
    this.conditions = Lists.of(conditions);
    this.effects = Lists.of(effects);
    this.consumers = this.conditions.inverse(this.factCount);
    this.operators = new Int32Array(operators);
  }

  /** For each fact, the rules that give it. */
  get achievers(): Lists {
    this.knownAchievers ??= this.effects.inverse(this.factCount);
    return this.knownAchievers;
  }

  /** Each rule's cost as an integer: times `scale`, which keeps decimals and avoids overflow, and rounded down. */
  integerCosts(costType: CostType): { costs: Int32Array; scale: number } {
    const real = adaptCosts(this.task, costType);
    const distinct = costType === 'one' ? [1] : [...new Set(real)];
    const longestPath = distinct.reduce((most, cost) => Math.max(most, cost), 0) * this.factCount;
    let scale = 1;
    const isWhole = (cost: number) => Math.abs(cost * scale - Math.round(cost * scale)) < 1e-7;
    while (scale < FINEST_SCALE && longestPath * scale * 10 < UNREACHED && !distinct.every(isWhole)) scale *= 10;
    while (longestPath * scale >= UNREACHED) scale /= 2;
    const costs = new Int32Array(this.operators.length);
    for (let rule = 0; rule < costs.length; rule++) {
      if (this.operators[rule] >= 0) costs[rule] = Math.floor(real[this.operators[rule]] * scale + 1e-7);
    }
    return { costs, scale };
  }
}
