import { ALL_DUE, DISRUPTS, Is, type StateGraph } from './state-graph.js';

/** A run that does not end: the choices that lead to a loop, and those that go round it once, if it moves at all. */
export interface Lasso {
  readonly stem: readonly number[];
  readonly loop: readonly number[];
}

/** The states among which a mission can stay for ever. */
interface Component {
  /** The state between ticks that is the plainest to reach. */
  entry: number;
  isActive: boolean;
  hasExit: boolean;
  /** What is due on every edge within it. Undefined if it has none. */
  alwaysDue: readonly number[] | undefined;
}

/** Finds the runs of a state graph that never end, by its strongly connected components. */
export class Endless {
  /** The edges of each state are `edges[firsts[state]]` up to those of the next. */
  private readonly firsts: Int32Array;
  private readonly edges: Int32Array;
  private readonly componentOf: Int32Array;
  private readonly components: Component[] = [];

  constructor(private readonly graph: StateGraph) {
    const { sources, putOff, size } = graph;
    this.firsts = new Int32Array(size + 1);
    this.componentOf = new Int32Array(size).fill(-1);
    const counts = (edge: number): boolean => putOff.at(edge) !== DISRUPTS;
    for (let edge = 0; edge < sources.length; edge++) if (counts(edge)) this.firsts[sources.at(edge) + 1]++;
    for (let state = 0; state < size; state++) this.firsts[state + 1] += this.firsts[state];
    this.edges = new Int32Array(this.firsts[size]);
    const next = this.firsts.slice();
    for (let edge = 0; edge < sources.length; edge++) if (counts(edge)) this.edges[next[sources.at(edge)]++] = edge;
    this.findComponents();
  }

  /** Runs that stay where an expectation is owed, although all that is due comes in its time. The plainest first. */
  owing(expectation: number, most: number): Lasso[] {
    const { graph } = this;
    const owes = (state: number): boolean => graph.sets[graph.owed.at(state)].includes(expectation);
    const entries = this.components.flatMap(({ entry, alwaysDue }) => (alwaysDue?.length === 0 ? [entry] : []));
    for (let state = 0; state < graph.size; state++) if (graph.is(state, Is.atRest)) entries.push(state);
    return this.plainest(entries.filter(owes), most);
  }

  /** Runs in which nothing is under way, and nothing but a cancel can change that. */
  stuck(most: number): Lasso[] {
    const entries = this.components.flatMap(({ entry, isActive, hasExit }) => (isActive || hasExit ? [] : [entry]));
    return this.plainest(entries, most);
  }

  private plainest(entries: readonly number[], most: number): Lasso[] {
    const { graph } = this;
    return entries
      .filter((entry) => entry >= 0)
      .sort((a, b) => graph.costs.at(a) - graph.costs.at(b))
      .slice(0, most)
      .map((entry) => ({ stem: graph.pathTo(entry), loop: graph.is(entry, Is.atRest) ? [] : this.loopFrom(entry) }));
  }

  /** A way round on which each thing that is due comes, or is called off, at least once. */
  private loopFrom(entry: number): number[] {
    const { graph } = this;
    const edges: number[] = [];
    let due: readonly number[] | undefined;
    let state = entry;
    while (due?.length !== 0 || state !== entry) {
      const before = due;
      const serves = (edge: number): boolean =>
        before?.length === 0
          ? graph.targets.at(edge) === entry
          : this.stillDue(before, edge)?.length !== before?.length;
      const way = this.wayTo(state, serves);
      if (way.length === 0) break;
      for (const edge of way) due = this.stillDue(due, edge);
      edges.push(...way);
      state = graph.targets.at(way[way.length - 1]);
    }
    return graph.choicesOn(edges);
  }

  private stillDue(due: readonly number[] | undefined, edge: number): readonly number[] | undefined {
    const putOff = this.graph.putOff.at(edge);
    if (putOff === ALL_DUE || due?.length === 0) return due;
    const set = this.graph.sets[putOff];
    return due ? due.filter((id) => set.includes(id)) : set;
  }

  /** The fewest edges within a component, up to and with one that serves. */
  private wayTo(from: number, serves: (edge: number) => boolean): number[] {
    const { sources, targets } = this.graph;
    const arrivals = new Map([[from, -1]]);
    for (const state of arrivals.keys()) {
      for (const edge of this.edgesOf(state)) {
        const target = targets.at(edge);
        if (this.componentOf[target] !== this.componentOf[from]) continue;
        if (serves(edge)) {
          const way: number[] = [];
          for (let last = edge; last >= 0; last = arrivals.get(sources.at(last)) as number) way.push(last);
          return way.reverse();
        }
        if (!arrivals.has(target)) arrivals.set(target, edge);
      }
    }
    return [];
  }

  private edgesOf(state: number): Int32Array {
    return this.edges.subarray(this.firsts[state], this.firsts[state + 1]);
  }

  /** Tarjan's algorithm, without recursion. */
  private findComponents(): void {
    const { graph, firsts, edges, componentOf } = this;
    const [order, lowest] = [new Int32Array(graph.size), new Int32Array(graph.size)];
    const next = firsts.slice();
    const open: number[] = [];
    let count = 0;
    for (let root = 0; root < graph.size; root++) {
      const path = order[root] === 0 ? [root] : [];
      while (path.length > 0) {
        const state = path[path.length - 1];
        if (order[state] === 0) {
          order[state] = lowest[state] = ++count;
          open.push(state);
        }
        if (next[state] === firsts[state + 1]) {
          path.pop();
          if (lowest[state] === order[state]) this.close(open.splice(open.lastIndexOf(state)));
          continue;
        }
        const target = graph.targets.at(edges[next[state]]);
        if (order[target] === 0) path.push(target);
        else {
          if (componentOf[target] < 0) lowest[state] = Math.min(lowest[state], lowest[target]);
          next[state]++;
        }
      }
    }
  }

  private close(states: readonly number[]): void {
    const { graph, componentOf, firsts, edges } = this;
    const [number] = states;
    const component: Component = { entry: -1, isActive: false, hasExit: false, alwaysDue: undefined };
    for (const state of states) componentOf[state] = number;
    for (const state of states) {
      component.isActive ||= graph.is(state, Is.active) || !graph.is(state, Is.expanded);
      const isPlainer = component.entry < 0 || graph.costs.at(state) < graph.costs.at(component.entry);
      if (isPlainer && !graph.is(state, Is.inTick)) component.entry = state;
      for (let i = firsts[state]; i < firsts[state + 1]; i++) {
        if (componentOf[graph.targets.at(edges[i])] !== number) component.hasExit = true;
        else component.alwaysDue = this.stillDue(component.alwaysDue, edges[i]);
      }
    }
    if (component.alwaysDue?.length === 0 || !(component.isActive || component.hasExit))
      this.components.push(component);
  }
}
