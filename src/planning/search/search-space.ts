import { IntList } from '../collections/int-list.js';
import { TupleSet } from '../collections/tuple-set.js';
import type { Visit } from './evaluators.js';
import { adaptCosts, COST_TOLERANCE, type CostType, type SearchContext, type SearchOutcome } from './search.js';
import type { State } from './state.js';

export const Status = { new: 0, open: 1, closed: 2, deadEnd: 3 } as const;

/** A place for one state, which is written over as the search moves. */
export class Cursor implements Visit {
  id = 0;
  parent = -1;
  constructor(readonly state: State) {}
}

/** The states that one search has met, each with the best path to it that is known. The initial state is 0. */
export class SearchSpace {
  /** The state being expanded, and the successor being looked at. */
  readonly current: Cursor;
  readonly next: Cursor;
  readonly costs: Float64Array;
  private readonly states: TupleSet;
  private readonly derived: IntList;
  /** For each state: its parent, the operator from there, its status. */
  private readonly links: IntList;
  /** For each state: its path's cost as the search sees it, its real cost, and the search's own notes. */
  private numbers: Float64Array;
  private readonly stride: number;
  private metBound = false;

  constructor(
    private readonly context: SearchContext,
    costType: CostType,
    private readonly bound: number,
    notes = 0,
  ) {
    const { task, transitions, budget } = context;
    this.current = new Cursor(transitions.initial.slice());
    this.next = new Cursor(transitions.initial.slice());
    this.costs = adaptCosts(task, costType);
    this.states = new TupleSet(task.basicWords, budget);
    this.derived = new IntList(budget);
    this.links = new IntList(budget);
    this.stride = 2 + notes;
    this.numbers = new Float64Array(16 * this.stride);
    this.register();
    this.links.items[0] = -1;
  }

  status(id: number): number {
    return this.links.items[3 * id + 2];
  }

  mark(id: number, status: number): void {
    this.links.items[3 * id + 2] = status;
  }

  g(id: number): number {
    return this.numbers[this.stride * id];
  }

  note(id: number, which: number): number {
    return this.numbers[this.stride * id + 2 + which];
  }

  setNote(id: number, which: number, value: number): void {
    this.numbers[this.stride * id + 2 + which] = value;
  }

  /** Makes a state the current one. */
  load(id: number): void {
    const { current } = this;
    const { state } = current;
    const { width, cells } = this.states;
    const rest = state.length - width;
    for (let i = 0; i < width; i++) state[i] = cells.items[id * width + i];
    for (let i = 0; i < rest; i++) state[width + i] = this.derived.items[id * rest + i];
    current.id = id;
    current.parent = this.links.items[3 * id];
  }

  /** Whether the path to a state, and then the operator, cost less than the bound. */
  isWithinBound(id: number, operator: number): boolean {
    if (this.bound === Infinity || this.realCostAfter(id, operator) < this.bound - COST_TOLERANCE) return true;
    this.metBound = true;
    return false;
  }

  /** Makes `next` the current state's successor and gives its number. Its derived facts are right only if it is new. */
  generate(operator: number): number {
    const { current, next, context } = this;
    context.counts.generated++;
    context.transitions.apply(current.state, operator, next.state);
    next.parent = current.id;
    next.id = this.register();
    return next.id;
  }

  /** Whether the operator is a cheaper way to `next` than the one that is known. */
  isShortcut(operator: number): boolean {
    return this.g(this.current.id) + this.costs[operator] < this.g(this.next.id) - COST_TOLERANCE;
  }

  /** Takes the operator as the way to `next`, and opens that state. */
  link(operator: number): void {
    const [from, id] = [this.current.id, this.next.id];
    const { items } = this.links;
    items[3 * id] = from;
    items[3 * id + 1] = operator;
    items[3 * id + 2] = Status.open;
    this.numbers[this.stride * id] = this.g(from) + this.costs[operator];
    this.numbers[this.stride * id + 1] = this.realCostAfter(from, operator);
  }

  pathTo(id: number): number[] {
    const { items } = this.links;
    const path: number[] = [];
    for (let at = id; items[3 * at] >= 0; at = items[3 * at]) path.push(items[3 * at + 1]);
    return path.reverse();
  }

  solvedAt(id: number, optimal: boolean): SearchOutcome {
    return this.bound > 0 ? { plan: this.pathTo(id), proved: optimal, bound: this.bound } : { proved: true, bound: 0 };
  }

  /** The outcome when nothing is left. Under a bound it is a proof only if the cheapest paths were followed. */
  exhausted(complete: boolean, cheapestPaths: boolean): SearchOutcome {
    return { proved: complete && (cheapestPaths || !this.metBound), bound: this.metBound ? this.bound : Infinity };
  }

  private realCostAfter(id: number, operator: number): number {
    return this.numbers[this.stride * id + 1] + this.context.task.operators[operator].cost;
  }

  private register(): number {
    const { states, context } = this;
    const { state } = this.next;
    const known = states.size;
    const id = states.intern(state);
    if (id < known) return id;
    context.transitions.derive(state);
    for (let word = states.width; word < state.length; word++) this.derived.push(state[word]);
    this.links.extendTo(3 * states.size);
    if (this.stride * states.size > this.numbers.length) {
      if (known > 2 ** 16) context.budget.reserve(2 * this.numbers.byteLength);
      const numbers = new Float64Array(2 * this.numbers.length);
      numbers.set(this.numbers);
      this.numbers = numbers;
    }
    return id;
  }
}
