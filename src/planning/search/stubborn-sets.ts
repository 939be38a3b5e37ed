import { IntList } from '../collections/int-list.js';
import { Lists } from '../collections/lists.js';
import { holds, type State } from './state.js';
import type { Transitions } from './transitions.js';

/** Drops operators from a state's expansion without losing every cheapest plan. */
export interface Pruning {
  prune(state: State, operators: IntList): void;
}

/** For each fact some operators, and the round in which they last joined the set. */
interface Group {
  readonly members: Lists;
  readonly joined: Int32Array;
}

/**
 * Strong stubborn sets, for tasks without conditional effects or axioms. The set holds the achievers of one unmet goal
 * and is closed: for an operator that cannot be applied, the achievers of one unmet precondition; for one that can,
 * all that interfere with it. Operators outside it can wait.
 */
export class StubbornSets implements Pruning {
  private readonly achievers: Group;
  private readonly deleters: Group;
  private readonly consumers: Group;
  private readonly joined: Int32Array;
  private readonly agenda = new IntList();
  private round = 0;

  constructor(private readonly transitions: Transitions) {
    const { operators, factCount } = transitions.task;
    const group = (lists: Lists) => ({ members: lists.inverse(factCount), joined: new Int32Array(factCount) });
    this.achievers = group(Lists.of(operators.map(({ adds }) => adds)));
    this.deleters = group(Lists.of(operators.map(({ deletes }) => deletes)));
    this.consumers = group(transitions.preconditions);
    this.joined = new Int32Array(operators.length);
  }

  prune(state: State, applicable: IntList): void {
    const { agenda, joined, achievers, deleters, consumers } = this;
    const { goal, operators } = this.transitions.task;
    const round = ++this.round;
    agenda.length = 0;
    this.enable(state, goal);
    let outside = applicable.length;
    for (let next = 0; next < agenda.length; next++) {
      const { precondition, adds, deletes } = operators[agenda.items[next]];
      if (this.enable(state, precondition)) continue;
      if (--outside === 0) return;
      for (const fact of precondition) this.include(deleters, fact);
      for (const fact of adds) this.include(deleters, fact);
      for (const fact of deletes) {
        this.include(consumers, fact);
        this.include(achievers, fact);
      }
    }
    let kept = 0;
    for (let i = 0; i < applicable.length; i++) {
      if (joined[applicable.items[i]] === round) applicable.items[kept++] = applicable.items[i];
    }
    applicable.length = kept;
  }

  /** Includes the achievers of one of the facts that does not hold. False if all hold. */
  private enable(state: State, facts: readonly number[]): boolean {
    let chosen = -1;
    for (let i = 0; i < facts.length; i++) {
      if (holds(state, facts[i])) continue;
      if (this.achievers.joined[facts[i]] === this.round) return true;
      if (chosen < 0) chosen = facts[i];
    }
    if (chosen >= 0) this.include(this.achievers, chosen);
    return chosen >= 0;
  }

  private include(group: Group, fact: number): void {
    const { round, joined } = this;
    if (group.joined[fact] === round) return;
    group.joined[fact] = round;
    const { starts, items } = group.members;
    for (let i = starts[fact]; i < starts[fact + 1]; i++) {
      if (joined[items[i]] !== round) this.agenda.push(items[i]);
      joined[items[i]] = round;
    }
  }
}

/** Switches a pruning method off if, after a trial, it has dropped less than a share of the operators. */
export class LimitedPruning implements Pruning {
  private calls = 0;
  private offered = 0;
  private kept = 0;

  constructor(
    private readonly pruning: Pruning,
    private readonly leastShare: number,
    private readonly trial: number,
  ) {}

  prune(state: State, operators: IntList): void {
    const onTrial = this.calls++ < this.trial;
    if (!onTrial && this.kept > this.offered * (1 - this.leastShare)) return;
    if (onTrial) this.offered += operators.length;
    this.pruning.prune(state, operators);
    if (onTrial) this.kept += operators.length;
  }
}
