// The heuristics that read their value off one exploration of the relaxed task: hmax, hadd and FF.
import { CostQueue } from '../../collections/cost-queue.js';
import { IntList } from '../../collections/int-list.js';
import { Heuristic, type Visit } from '../evaluators.js';
import type { CostType } from '../search.js';
import { listFacts, type State } from '../state.js';
import { type RelaxedTask, UNREACHED } from './relaxed-task.js';

export type RelaxationKind = 'hmax' | 'add' | 'ff';

/**
 * Gives each fact the cost of its cheapest rule, whose conditions cost their maximum (`hmax`) or their sum (`add`).
 * `ff` is the cost of the relaxed plan made of `add`'s cheapest rules; its first steps are the preferred operators.
 */
export class RelaxationHeuristic extends Heuristic {
  override readonly admissible: boolean;
  private readonly ruleCosts: Int32Array;
  private readonly scale: number;
  private readonly factCosts: Int32Array;
  /** For each fact that was reached, its cheapest rule, or -1 if it holds already. */
  private readonly supporters: Int32Array;
  /** For each rule, its number of unreached conditions and its cost so far; and the same before any is reached. */
  private readonly tallies: Int32Array;
  private readonly freshTallies: Int32Array;
  private readonly queue = new CostQueue();
  private readonly facts = new IntList();
  private readonly firstSteps = new IntList();
  /** The last relaxed plan that each rule, and each operator, was in. */
  private readonly rulePlans: Int32Array;
  private readonly operatorPlans: Int32Array;
  private plans = 0;

  constructor(
    private readonly relaxed: RelaxedTask,
    private readonly kind: RelaxationKind,
    costType: CostType,
  ) {
    super();
    this.admissible = kind === 'hmax' && costType === 'normal';
    ({ costs: this.ruleCosts, scale: this.scale } = relaxed.integerCosts(costType));
    const rules = this.ruleCosts.length;
    this.factCosts = new Int32Array(relaxed.factCount);
    this.supporters = new Int32Array(relaxed.factCount);
    this.tallies = new Int32Array(2 * rules);
    this.freshTallies = new Int32Array(2 * rules);
    for (let rule = 0; rule < rules; rule++) {
      this.freshTallies[2 * rule] = relaxed.conditions.lengthOf(rule);
      this.freshTallies[2 * rule + 1] = this.ruleCosts[rule];
    }
    this.rulePlans = new Int32Array(rules);
    this.operatorPlans = new Int32Array(relaxed.task.operators.length);
  }

  estimate({ state }: Visit): number {
    this.start(state);
    const cost = this.explore(this.kind !== 'hmax');
    if (cost === UNREACHED) return Infinity;
    return (this.kind === 'ff' ? this.extractPlan() : cost) / this.scale;
  }

  override preferred(): IntList {
    if (this.kind === 'add') this.extractPlan();
    return this.firstSteps;
  }

  override relaxedPlan(): number[] {
    const { operators } = this.relaxed;
    if (this.kind !== 'ff') this.extractPlan();
    const distance = (rule: number) => this.tallies[2 * rule + 1];
    const rules: number[] = [];
    for (let i = 0; i < this.facts.length; i++)
      if (operators[this.facts.items[i]] >= 0) rules.push(this.facts.items[i]);
    return rules.sort((a, b) => distance(a) - distance(b)).map((rule) => operators[rule]);
  }

  private start(state: State): void {
    const { facts, factCosts, supporters, queue } = this;
    factCosts.fill(UNREACHED);
    this.tallies.set(this.freshTallies);
    queue.clear();
    listFacts(state, facts);
    facts.push(this.relaxed.trueFact);
    for (let i = 0; i < facts.length; i++) {
      factCosts[facts.items[i]] = 0;
      supporters[facts.items[i]] = -1;
      queue.push(0, facts.items[i]);
    }
  }

  /** Reaches facts in the order of their cost, and gives that of the goal. */
  private explore(additive: boolean): number {
    const { factCosts, supporters, tallies, queue } = this;
    const { consumers, effects, goalRule } = this.relaxed;
    const { starts: consumerStarts, items: consumerItems } = consumers;
    const { starts: effectStarts, items: effectItems } = effects;
    for (let fact = queue.pop(); fact >= 0; fact = queue.pop()) {
      const cost = factCosts[fact];
      if (cost < queue.cost) continue;
      for (let i = consumerStarts[fact], end = consumerStarts[fact + 1]; i < end; i++) {
        const rule = consumerItems[i];
        const total = Math.min((tallies[2 * rule + 1] + cost) | 0, UNREACHED - 1);
        const reached = --tallies[2 * rule] === 0;
        if (additive || reached) tallies[2 * rule + 1] = total;
        if (!reached) continue;
        if (rule === goalRule) return total;
        for (let j = effectStarts[rule], last = effectStarts[rule + 1]; j < last; j++) {
          const effect = effectItems[j];
          if (total >= factCosts[effect]) continue;
          factCosts[effect] = total;
          supporters[effect] = rule;
          queue.push(total, effect);
        }
      }
    }
    return UNREACHED;
  }

  /** Follows the supporters back from the goal, and gives the cost of their operators. */
  private extractPlan(): number {
    const { supporters, rulePlans, operatorPlans, firstSteps, facts: agenda } = this;
    const { conditions, operators, goalRule } = this.relaxed;
    const plan = ++this.plans;
    let cost = 0;
    firstSteps.length = agenda.length = 0;
    agenda.push(goalRule);
    for (let next = 0; next < agenda.length; next++) {
      const rule = agenda.items[next];
      let applicable = true;
      for (let i = conditions.starts[rule]; i < conditions.starts[rule + 1]; i++) {
        const supporter = supporters[conditions.items[i]];
        if (supporter < 0) continue;
        applicable = false;
        if (rulePlans[supporter] !== plan) agenda.push(supporter);
        rulePlans[supporter] = plan;
      }
      const operator = operators[rule];
      if (operator < 0) continue;
      if (applicable) firstSteps.push(operator);
      if (operatorPlans[operator] !== plan) cost += this.ruleCosts[rule];
      operatorPlans[operator] = plan;
    }
    return cost;
  }
}
