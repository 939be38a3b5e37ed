import { IntList } from '../collections/int-list.js';
import { Lists } from '../collections/lists.js';
import type { Task } from '../grounding/task.js';
import { holds, listFacts, type State, setFact } from './state.js';

/** Works out the derived facts of a state, counting down each axiom's unmet conditions. */
export class Axioms {
  private readonly users: Lists;
  private readonly heads: Int32Array;
  private readonly sizes: Int32Array;
  private readonly unmet: Int32Array;
  private readonly givens: readonly number[];
  private readonly agenda = new IntList();

  constructor(private readonly task: Task) {
    const { axioms, factCount } = task;
    this.users = Lists.of(axioms.map(({ body }) => body)).inverse(factCount);
    this.heads = new Int32Array(axioms.map(({ head }) => head));
    this.sizes = new Int32Array(axioms.map(({ body }) => body.length));
    this.unmet = new Int32Array(axioms.length);
    this.givens = axioms.filter(({ body }) => body.length === 0).map(({ head }) => head);
  }

  derive(state: State): void {
    const { negations, basicWords } = this.task;
    for (let word = basicWords; word < state.length; word++) state[word] = 0;
    for (const fact of this.givens) setFact(state, fact);
    this.unmet.set(this.sizes);
    listFacts(state, this.agenda);
    this.propagate(state);
    for (const { fact, of } of negations) {
      if (holds(state, of)) continue;
      setFact(state, fact);
      this.agenda.push(fact);
      this.propagate(state);
    }
  }

  private propagate(state: State): void {
    const { agenda, unmet, heads } = this;
    const { starts, items } = this.users;
    while (agenda.length > 0) {
      const fact = agenda.items[--agenda.length];
      for (let i = starts[fact], end = starts[fact + 1]; i < end; i++) {
        const axiom = items[i];
        if (--unmet[axiom] > 0 || holds(state, heads[axiom])) continue;
        setFact(state, heads[axiom]);
        agenda.push(heads[axiom]);
      }
    }
  }
}
