// The searches that the planner runs side by side for a first plan, and those that it restarts for better ones.
import { seededRandom } from '../../tree/seeded-random.js';
import type { Budget } from '../search/budget.js';
import { Costs } from './costs.js';
import { Heuristic } from './heuristic.js';
import { envelopesOf, type Move, movesOf } from './moves.js';
import { Novelty } from './novelty.js';
import { durationRange } from './numeric-effects.js';
import { Relaxation } from './relaxation.js';
import type { Guidance } from './relaxed-graph.js';
import type { Strategy } from './search.js';
import type { Action, Task } from './task.js';

/** Which actions a search splits into a start and an end. The fewer, the faster it is, and the more plans it misses. */
export type Split = 'none' | 'envelopes' | 'all';

/** What a search knows of the moves under one split. */
interface Space {
  readonly heuristic: Heuristic;
  /** By move: how long it lasts, and what its effects add to the objective. */
  readonly durations: Float64Array;
  readonly effects: Float64Array;
}

/** Maps the numbers from zero up, in order, to those below one, so that they can break ties between whole numbers. */
const fraction = (value: number, typical: number): number => value / (value + typical);

const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length || 1;

/** More than any estimate. */
const STALE = 1e6;

const stocksIn = ({ stocks }: Heuristic) => stocks.map(({ variable }) => variable);

export class Strategies {
  readonly costs: Costs;
  /** The splits that differ for this task, the fewest actions first. The last splits every durative action. */
  readonly splits: readonly Split[];
  readonly #actionsIn: Record<Split, ReadonlySet<Action>>;
  readonly #spaces = new Map<Split, Space>();
  readonly #random = seededRandom(1);

  constructor(
    private readonly task: Task,
    private readonly budget: Budget,
  ) {
    this.costs = new Costs(task);
    const [envelopes, all] = [envelopesOf(task), new Set(task.actions.filter(({ end }) => end))];
    this.#actionsIn = { none: new Set(), envelopes, all };
    this.splits = [
      'none',
      ...(envelopes.size > 0 ? ['envelopes' as const] : []),
      ...(all.size > envelopes.size ? ['all' as const] : []),
    ];
  }

  movesIn(split: Split): readonly Move[] {
    return this.#space(split).heuristic.relaxation.moves;
  }

  /** Heads for the goal by the fewest steps, whatever they cost. */
  byFewestSteps(split: Split, lookahead: boolean): Strategy {
    const { heuristic, durations } = this.#space(split);
    const prices = Float64Array.from(heuristic.relaxation.moves, ({ kind }) => (kind === 'end' ? 0.01 : 1));
    const time = this.task.hasDeadlines ? 0.1 / mean(durations) : 0;
    const guidance = { time, prices, durations };
    return {
      heuristic,
      guidance,
      priority: this.#greedy(split),
      revisit: 'never',
      moreIsBetter: stocksIn(heuristic),
      eager: false,
      lookahead,
      random: this.#random,
    };
  }

  /** Like `byFewestSteps`, but puts off states that have no fact which is new at their estimate. That gets off plateaus. */
  byNovelty(split: Split): Strategy {
    const novelty = new Novelty(this.task);
    const priority: Strategy['priority'] = ({ steps }, _, plan) => steps + STALE * novelty.rate(plan.valuation, steps);
    return { ...this.byFewestSteps(split, false), priority, moreIsBetter: [] };
  }

  /** Heads for the goal by the actions that can be done soonest, which spreads the work and keeps deadlines. */
  bySoonest(split: Split): Strategy {
    const { heuristic, durations } = this.#space(split);
    const typical = mean(durations);
    const guidance = { time: 1, prices: durations.map((duration) => 0.1 * duration + 0.02 * typical), durations };
    return {
      heuristic,
      guidance,
      priority: this.#greedy(split),
      revisit: 'never',
      moreIsBetter: stocksIn(heuristic),
      eager: false,
      random: this.#random,
    };
  }

  /** Drops only states that surely lead to no plan, so that running out of states proves that there is none. */
  thorough(revisit: 'never' | 'undominated'): Strategy {
    const split = this.splits[this.splits.length - 1];
    const { heuristic } = this.#space(split);
    const { moves } = heuristic.relaxation;
    const durations = Float64Array.from(moves, (move) => (move.kind === 'start' ? durationRange(move.action)[0] : 0));
    const timed = this.task.hasDeadlines;
    const guidance = { time: timed ? 1 : 0, prices: durations.map(() => (timed ? 1e-9 : 1)), durations };
    return { heuristic, guidance, priority: this.#greedy(split), revisit, eager: false, random: this.#random };
  }

  /** One of many ways, drawn at random, to weigh the objective so far against what is left. */
  atRandom(split: Split, prefix: readonly Move[] = [], bound = Infinity): Strategy {
    const random = this.#random;
    const between = (low: number, high: number) => low * (high / low) ** random();
    const { heuristic, durations, effects } = this.#space(split);
    const { timeWeight, monotone } = this.costs;
    const costs = durations.map((duration, move) => timeWeight * duration + effects[move]);
    const least = 0.05 * mean(costs);
    const noise = random() * 0.5;
    const prices = costs.map((cost) => (cost + least) * (1 + noise * random()));
    const haste = this.task.temporal ? Math.max(timeWeight, least / mean(durations)) * between(0.3, 10) : 0;
    const guidance: Guidance = { time: haste, prices, durations };
    const greed = this.task.temporal ? between(0.4, 4) : between(1, 4);
    const priority: Strategy['priority'] = ({ price, finish }, objective, _, schedule) =>
      objective + timeWeight * Math.max(0, finish - schedule.earliestEnd()) + greed * price;
    return {
      heuristic,
      guidance,
      priority,
      revisit: 'improved',
      // Without time, the end of this search is a proof.
      moreIsBetter: this.task.temporal ? stocksIn(heuristic) : [],
      eager: true,
      random,
      prefix,
      bound: monotone ? bound : undefined,
    };
  }

  #greedy(split: Split): Strategy['priority'] {
    const typical = 10 * mean(this.#space(split).durations);
    // While actions run, going deeper uses them before they end.
    if (split !== 'none')
      return ({ steps }, _, plan) =>
        steps + 0.5 - Math.atan((plan.steps.length - 1.5 * plan.running.length) / 100) / Math.PI;
    return ({ steps, finish }, _, __, schedule) => steps + fraction(Math.max(finish, schedule.earliestEnd()), typical);
  }

  #space(split: Split): Space {
    let space = this.#spaces.get(split);
    if (!space) {
      const moves = movesOf(this.task, this.#actionsIn[split]);
      const measure = (of: (action: Action) => number) =>
        Float64Array.from(moves, (move) => (move.kind === 'whole' || move.kind === 'start' ? of(move.action) : 0));
      space = {
        heuristic: new Heuristic(new Relaxation(this.task, moves, this.budget)),
        durations: measure((action) => this.costs.duration(action)),
        effects: measure((action) => this.costs.effects(action)),
      };
      this.#spaces.set(split, space);
    }
    return space;
  }
}
