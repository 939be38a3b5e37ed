import { CostQueue } from '../../collections/cost-queue.js';
import { IntList } from '../../collections/int-list.js';
import { Lists } from '../../collections/lists.js';
import { Heuristic, type Visit } from '../evaluators.js';
import type { CostType } from '../search.js';
import { listFacts, type State } from '../state.js';
import { type RelaxedTask, UNREACHED } from './relaxed-task.js';

/**
 * LM-cut (Helmert and Domshlak, 2009): finds a set of operators of which every plan needs one, counts the least of
 * their costs, takes that off each, and repeats until the goal is free. A cut is every rule that enters the goal zone,
 * which saves a pass over the task (Lauer and Fickert, 2020). An operator's conditional effects share its cost.
 */
export class LandmarkCut extends Heuristic {
  override readonly admissible: boolean;
  private readonly fullCosts: Int32Array;
  private readonly scale: number;
  /** For each rule, the cost that no cut has taken yet. */
  private readonly costs: Int32Array;
  /** The hmax value of each fact under those costs. */
  private readonly factCosts: Int32Array;
  /** For each rule, its dearest condition, or -1 if it is not reached. */
  private readonly critical: Int32Array;
  private readonly conditionCounts: Int32Array;
  private readonly unreached: Int32Array;
  private readonly rulesOfOperators: Lists;
  /** The last round in which each fact was in the goal zone, and each operator in the cut. */
  private readonly zoneRounds: Int32Array;
  private readonly cutRounds: Int32Array;
  private round = 0;
  private total = 0;
  private readonly queue = new CostQueue();
  private readonly facts = new IntList();
  private readonly cut = new IntList();

  constructor(
    private readonly relaxed: RelaxedTask,
    costType: CostType,
  ) {
    super();
    this.admissible = costType === 'normal';
    ({ costs: this.fullCosts, scale: this.scale } = relaxed.integerCosts(costType));
    const { operators, conditions, factCount, task } = relaxed;
    this.costs = new Int32Array(operators.length);
    this.factCosts = new Int32Array(factCount);
    this.critical = new Int32Array(operators.length);
    this.conditionCounts = operators.map((_, rule) => conditions.lengthOf(rule));
    this.unreached = new Int32Array(operators.length);
    this.rulesOfOperators = Lists.of(Array.from(operators, (operator) => (operator < 0 ? [] : [operator]))).inverse(
      task.operators.length,
    );
    this.zoneRounds = new Int32Array(factCount);
    this.cutRounds = new Int32Array(task.operators.length);
  }

  estimate({ state }: Visit): number {
    const { factCosts } = this;
    const { goalFact } = this.relaxed;
    this.explore(state);
    if (factCosts[goalFact] === UNREACHED) return Infinity;
    this.total = 0;
    while (factCosts[goalFact] > 0) {
      const cost = this.findCut();
      this.total += cost;
      this.discountCut(cost);
      this.lowerFactCosts();
    }
    return this.total / this.scale;
  }

  /** The cuts that an operator is not in remain after it. */
  override boundAfter(operator: number): number {
    return (this.total - this.fullCosts[operator] + this.costs[operator]) / this.scale;
  }

  private explore(state: State): void {
    const { facts, factCosts, critical, unreached, queue } = this;
    const { starts, items } = this.relaxed.consumers;
    this.costs.set(this.fullCosts);
    unreached.set(this.conditionCounts);
    factCosts.fill(UNREACHED);
    critical.fill(-1);
    queue.clear();
    listFacts(state, facts);
    facts.push(this.relaxed.trueFact);
    for (let i = 0; i < facts.length; i++) {
      factCosts[facts.items[i]] = 0;
      queue.push(0, facts.items[i]);
    }
    for (let fact = queue.pop(); fact >= 0; fact = queue.pop()) {
      if (factCosts[fact] < queue.cost) continue;
      for (let i = starts[fact], end = starts[fact + 1]; i < end; i++) {
        const rule = items[i];
        if (--unreached[rule] > 0) continue;
        critical[rule] = fact;
        this.offer(rule);
      }
    }
  }

  /** Lowers the costs of a rule's effects to what it now takes to apply it. */
  private offer(rule: number): void {
    const { factCosts } = this;
    const { starts, items } = this.relaxed.effects;
    const cost = factCosts[this.critical[rule]] + this.costs[rule];
    for (let i = starts[rule], end = starts[rule + 1]; i < end; i++) {
      if (cost >= factCosts[items[i]]) continue;
      factCosts[items[i]] = cost;
      this.queue.push(cost, items[i]);
    }
  }

  /** Fills `cut` with the operators that lead into the facts from which the goal is free. Gives their least cost. */
  private findCut(): number {
    const { facts: zone, cut, critical, costs, zoneRounds, cutRounds } = this;
    const { achievers, goalFact, operators } = this.relaxed;
    const { starts, items } = achievers;
    const round = ++this.round;
    zone.length = cut.length = 0;
    zone.push(goalFact);
    for (let next = 0; next < zone.length; next++) {
      const fact = zone.items[next];
      for (let i = starts[fact], end = starts[fact + 1]; i < end; i++) {
        const source = critical[items[i]];
        if (source < 0 || zoneRounds[source] === round) continue;
        if (costs[items[i]] > 0) cut.push(items[i]);
        else {
          zoneRounds[source] = round;
          zone.push(source);
        }
      }
    }
    let least = UNREACHED;
    let kept = 0;
    for (let i = 0; i < cut.length; i++) {
      const rule = cut.items[i];
      const operator = operators[rule];
      if (zoneRounds[critical[rule]] === round || cutRounds[operator] === round) continue;
      cutRounds[operator] = round;
      cut.items[kept++] = operator;
      if (costs[rule] < least) least = costs[rule];
    }
    cut.length = kept;
    return least;
  }

  private discountCut(discount: number): void {
    const { cut, costs, critical } = this;
    const { starts, items } = this.rulesOfOperators;
    this.queue.clear();
    for (let i = 0; i < cut.length; i++) {
      for (let j = starts[cut.items[i]], end = starts[cut.items[i] + 1]; j < end; j++) {
        costs[items[j]] -= discount;
        if (critical[items[j]] >= 0) this.reconsider(items[j]);
      }
    }
  }

  /** Passes the discounts on, through the rules whose dearest condition got cheaper. */
  private lowerFactCosts(): void {
    const { factCosts, critical, queue } = this;
    const { starts, items } = this.relaxed.consumers;
    for (let fact = queue.pop(); fact >= 0; fact = queue.pop()) {
      if (factCosts[fact] < queue.cost) continue;
      for (let i = starts[fact], end = starts[fact + 1]; i < end; i++)
        if (critical[items[i]] === fact) this.reconsider(items[i]);
    }
  }

  private reconsider(rule: number): void {
    const { factCosts } = this;
    const { starts, items } = this.relaxed.conditions;
    let dearest = this.critical[rule];
    for (let i = starts[rule], end = starts[rule + 1]; i < end; i++)
      if (factCosts[items[i]] > factCosts[dearest]) dearest = items[i];
    this.critical[rule] = dearest;
    this.offer(rule);
  }
}
