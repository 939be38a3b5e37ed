import { IntList } from '../collections/int-list.js';
import { Lists } from '../collections/lists.js';
import type { Operator, Task } from '../grounding/task.js';
import { Axioms } from './axioms.js';
import { clearFact, holdAll, holds, listFacts, type State, setFact } from './state.js';

/** The states of a task and the moves between them. */
export class Transitions {
  readonly initial: State;
  readonly preconditions: Lists;
  private readonly axioms: Axioms | undefined;
  /** Each operator is listed under one of its preconditions, or under `factCount` if it has none. */
  private readonly watchers: Lists;
  private readonly facts = new IntList();

  constructor(readonly task: Task) {
    this.axioms = task.factCount > 32 * task.basicWords ? new Axioms(task) : undefined;
    this.initial = this.blank();
    for (const fact of task.initial) setFact(this.initial, fact);
    this.derive(this.initial);
    this.preconditions = Lists.of(task.operators.map(({ precondition }) => precondition));
    this.watchers = this.chooseWatchers();
  }

  blank(): State {
    return new Int32Array(Math.ceil(this.task.factCount / 32));
  }

  isGoal(state: State): boolean {
    return holdAll(state, this.task.goal);
  }

  isApplicable(state: State, operator: number): boolean {
    const { starts, items } = this.preconditions;
    for (let i = starts[operator]; i < starts[operator + 1]; i++) if (!holds(state, items[i])) return false;
    return true;
  }

  /** Replaces the list's contents with the operators that can be applied. */
  listApplicable(state: State, operators: IntList): void {
    const { facts } = this;
    const { starts, items } = this.watchers;
    listFacts(state, facts);
    facts.push(this.task.factCount);
    operators.length = 0;
    for (let i = 0; i < facts.length; i++) {
      const fact = facts.items[i];
      for (let j = starts[fact]; j < starts[fact + 1]; j++)
        if (this.isApplicable(state, items[j])) operators.push(items[j]);
    }
  }

  /** Writes the basic facts of the successor into `next`. `derive` completes it. */
  apply(state: State, operator: number, next: State): void {
    const { adds, deletes, conditional } = this.task.operators[operator];
    for (let word = 0; word < state.length; word++) next[word] = state[word];
    for (let i = 0; i < deletes.length; i++) clearFact(next, deletes[i]);
    for (let i = 0; i < adds.length; i++) setFact(next, adds[i]);
    if (conditional.length > 0) this.applyConditional(state, this.task.operators[operator], next);
  }

  derive(state: State): void {
    this.axioms?.derive(state);
  }

  /** An atom that is both added and deleted ends up true, so for a negated atom it is the delete that wins. */
  private applyConditional(state: State, operator: Operator, next: State): void {
    const { kinds } = this.task;
    const effects: Pick<Operator, 'adds' | 'deletes'>[] = [];
    for (const effect of operator.conditional) if (holdAll(state, effect.condition)) effects.push(effect);
    if (effects.length === 0) return;
    effects.push(operator);
    for (const { deletes } of effects) for (const fact of deletes) clearFact(next, fact);
    for (const { adds } of effects) for (const fact of adds) setFact(next, fact);
    for (const { deletes } of effects) for (const fact of deletes) if (kinds[fact] & 1) clearFact(next, fact);
  }

  /** Picks for each operator the precondition that is least often true, going by its kind in the initial state. */
  private chooseWatchers(): Lists {
    const { kinds, factCount, operators } = this.task;
    const size = kinds.reduce((most, kind) => Math.max(most, kind), 0) + 1;
    const [members, trueMembers] = [new Int32Array(size), new Int32Array(size)];
    for (let fact = 0; fact < factCount; fact++) {
      members[kinds[fact]]++;
      if (holds(this.initial, fact)) trueMembers[kinds[fact]]++;
    }
    const shares = Float64Array.from(members, (count, kind) => (trueMembers[kind] + 1) / count);
    const { starts, items } = this.preconditions;
    const watched = new Int32Array(operators.length).fill(factCount);
    const offsets = new Int32Array(operators.length + 1);
    for (let operator = 0; operator < operators.length; operator++) {
      offsets[operator + 1] = operator + 1;
      for (let i = starts[operator]; i < starts[operator + 1]; i++) {
        const rival = watched[operator];
        if (rival === factCount || shares[kinds[items[i]]] < shares[kinds[rival]]) watched[operator] = items[i];
      }
    }
    return new Lists(offsets, watched).inverse(factCount + 1);
  }
}
