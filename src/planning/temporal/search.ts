import { shuffle } from '../collections/shuffle.js';
import type { Budget } from '../search/budget.js';
import type { Estimate, Heuristic } from './heuristic.js';
import { MinHeap } from './min-heap.js';
import type { Move } from './moves.js';
import { Outlook } from './outlook.js';
import { PartialPlan } from './partial-plan.js';
import type { Guidance } from './relaxed-graph.js';
import { Schedule } from './schedule.js';
import { type Revisit, SeenStates } from './seen-states.js';
import type { Variable } from './task.js';

/** How one search goes about it. */
export interface Strategy {
  readonly heuristic: Heuristic;
  readonly guidance: Guidance;
  /** States with a lower priority come first. */
  readonly priority: (estimate: Estimate, objective: number, plan: PartialPlan, schedule: Schedule) => number;
  readonly revisit: Revisit;
  /** Fluents with less of which a state is not worth another visit. It is a guess, which may lose plans. */
  readonly moreIsBetter?: readonly Variable[];
  /** Whether all of a state's helpful moves are tried before the search goes on from any of them. */
  readonly eager: boolean;
  /** Whether it also jumps to where a state's relaxed plan leads, as far as that can be carried out. */
  readonly lookahead?: boolean;
  readonly random: () => number;
  /** Moves that every plan begins with. */
  readonly prefix?: readonly Move[];
  /** States whose objective is not below this are dropped. */
  readonly bound?: number;
}

interface Node {
  readonly parent: Node | undefined;
  readonly move: Move | undefined;
  readonly depth: number;
}

/** A node with moves that are yet to be tried. Each list is taken from its end. */
interface OpenNode extends Node {
  readonly helpful: number[];
  readonly others: number[];
}

/** Turns that the queue of helpful moves gets ahead by whenever the estimate falls. */
const BOOST = 200;

/**
 * A best-first search over partial plans that runs a step at a time, so that several can share a thread.
 * A state is judged only when it is taken up. Two queues take turns: one has only the moves of relaxed plans.
 */
export class Search {
  readonly plan: PartialPlan;
  readonly schedule: Schedule;
  /** A measure of the time spent that is the same on every machine. */
  work = 0;
  /** How many states it has queued since the estimate last fell. */
  sinceProgress = 0;
  readonly #outlook: Outlook;
  readonly #seen: SeenStates;
  readonly #open: OpenNode[] = [];
  readonly #queues = { helpful: new MinHeap(), all: new MinHeap() };
  #at: Node = { parent: undefined, move: undefined, depth: 0 };
  #started = false;
  #lead = 0;
  #fewestSteps = Infinity;

  /** `onGoal` gets the moves of each plan that reaches the goal, while the search stands at that plan. */
  constructor(
    private readonly strategy: Strategy,
    private readonly budget: Budget,
    private readonly onGoal: (moves: Move[], search: Search) => void,
  ) {
    this.plan = new PartialPlan(strategy.heuristic.relaxation.task, strategy.revisit === 'undominated');
    this.schedule = new Schedule(this.plan);
    this.#outlook = new Outlook(this.plan, this.schedule);
    this.#seen = new SeenStates(this.#outlook, strategy.revisit, strategy.moreIsBetter ?? []);
  }

  get exhausted(): boolean {
    return this.#started && this.#queues.all.size === 0;
  }

  step(): void {
    this.budget.check();
    this.work++;
    if (!this.#started) {
      this.#started = true;
      if ((this.strategy.prefix ?? []).every((move) => this.#advance(move))) this.#visit();
      return;
    }
    const { helpful, all } = this.#queues;
    const queue = helpful.size > 0 && this.#lead >= 0 ? helpful : all;
    const node = this.#open[queue.top];
    const { eager, heuristic } = this.strategy;
    const { moves } = heuristic.relaxation;
    const next = node.helpful.splice(eager ? 0 : -1).reverse();
    if (next.length === 0 && queue === all) next.push(...node.others.splice(-1));
    if (next.length === 0) queue.pop();
    for (const move of next) {
      this.#goTo(node);
      if (!this.#advance(moves[move])) continue;
      this.#lead += queue === helpful ? -1 : 1;
      this.#visit();
      // Most actions need nothing to happen within them, so the state in which a new one has ended is judged at once.
      if (moves[move].kind === 'start' && this.#advance(moves[move + 1])) this.#visit();
    }
  }

  #advance(move: Move): boolean {
    this.work += 10;
    if (!this.plan.push(move)) return false;
    this.#at = { parent: this.#at, move, depth: this.#at.depth + 1 };
    return true;
  }

  /** Takes moves back as far as the paths to the two nodes agree, and makes the rest again. */
  #goTo(target: Node): void {
    const path: Move[] = [];
    let [from, to] = [this.#at, target];
    while (from !== to) {
      if (from.depth >= to.depth) {
        this.plan.pop();
        from = from.parent as Node;
      } else {
        path.push(to.move as Move);
        to = to.parent as Node;
      }
    }
    for (const move of path.reverse()) this.plan.push(move);
    this.work += 20 * path.length;
    this.#at = target;
  }

  #visit(): void {
    for (let estimate = this.#judge(); estimate && this.strategy.lookahead && this.#follow(estimate); )
      estimate = this.#judge();
  }

  /** Queues the state at hand, if anything can come of it. */
  #judge(): Estimate | undefined {
    const { plan, schedule, strategy } = this;
    const { heuristic, guidance, bound = Infinity, random } = strategy;
    const spent = () => heuristic.graph.work + schedule.work;
    const before = spent();
    const objective = schedule.objective();
    let estimate: Estimate | undefined;
    if (objective !== undefined && objective < bound) {
      this.#outlook.update();
      if (this.#seen.admit(objective)) {
        this.budget.expand();
        estimate = heuristic.estimate(this.#outlook, guidance);
      }
    }
    this.work += spent() - before + plan.task.initial.length / 16;
    if (!estimate || objective === undefined) return undefined;

    const isCandidate = new Set(estimate.candidates);
    const helpful = estimate.moves.filter((move) => isCandidate.delete(move)).reverse();
    const node: OpenNode = Object.assign(this.#at, { helpful, others: shuffle([...isCandidate], random) });
    const priority = strategy.priority(estimate, objective, plan, schedule);
    const index = this.#open.push(node) - 1;
    this.#queues.all.push(priority, index);
    if (helpful.length > 0) this.#queues.helpful.push(priority, index);
    this.sinceProgress++;
    if (estimate.steps < this.#fewestSteps) {
      this.sinceProgress = 0;
      this.#fewestSteps = estimate.steps;
      this.#lead += BOOST;
      this.budget.estimate(estimate.steps);
    }
    plan.atGoal(() => this.onGoal(movesTo(node), this));
    return estimate;
  }

  /** Makes as many moves of a relaxed plan as it can, first those that take nothing which the others need. */
  #follow(estimate: Estimate): boolean {
    const { moves, operators, operatorOf } = this.strategy.heuristic.relaxation;
    const left = new Set(estimate.moves);
    const demand = new Map<number, number>();
    const count = (move: number, change: number) => {
      for (const need of operators[operatorOf[move]].needs) demand.set(need, (demand.get(need) ?? 0) + change);
    };
    for (const move of left) count(move, 1);
    const harms = (move: number) => {
      const { needs, gives, givesAtOnce } = operators[operatorOf[move]];
      const takes = (given: number) => (demand.get(given ^ 1) ?? 0) > (needs.includes(given ^ 1) ? 1 : 0);
      return gives.some(takes) || givesAtOnce.some(takes);
    };
    const { depth } = this.#at;
    for (let careful = true; left.size > 0; ) {
      const { size } = left;
      for (const move of left) {
        if ((careful && harms(move)) || !this.#advance(moves[move])) continue;
        left.delete(move);
        count(move, -1);
        if (!careful) break;
      }
      if (left.size === size && !careful) break;
      careful = left.size < size;
    }
    return this.#at.depth > depth + 1;
  }
}

function movesTo(end: Node): Move[] {
  const moves: Move[] = [];
  for (let node: Node | undefined = end; node?.move; node = node.parent) moves.push(node.move);
  return moves.reverse();
}
