import type { Domain, Problem } from '../pddl/model.js';
import type { PlanFound, PlanStatistics } from '../planner.js';
import type { Budget } from '../search/budget.js';
import { validatePlan } from '../validation/validate-plan.js';
import type { Move } from './moves.js';
import { Search, type Strategy } from './search.js';
import type { Split } from './strategies.js';
import type { Task } from './task.js';
import { Tidier } from './tidy.js';

/** A plan that has passed the validator, and how it was made. */
export interface Solution {
  readonly plan: PlanFound;
  readonly objective: number;
  readonly moves: readonly Move[];
  readonly split: Split;
}

/** The least fall of the objective that counts as progress. */
export const PROGRESS = 1e-6;

/** Keeps the best plan that any search has found, and tells the budget of each better one. */
export class Incumbent {
  best: Solution | undefined;
  /** Whether a plan was found that could not be scheduled, or did not pass the validator. */
  discarded = false;
  /** What tidying plans has taken. */
  work = 0;

  constructor(
    readonly domain: Domain,
    readonly problem: Problem,
    readonly task: Task,
    readonly budget: Budget,
  ) {}

  get statistics(): PlanStatistics {
    return { expanded: this.budget.expanded, actions: this.task.actions.length };
  }

  /** A search whose plans come here. */
  search(strategy: Strategy, split: Split): Search {
    return new Search(strategy, this.budget, (moves, { schedule }) => {
      const objective = schedule.objective();
      if (objective === undefined || objective >= (this.best?.objective ?? Infinity) - PROGRESS) return;
      this.consider(moves, split, strategy.revisit === 'undominated');
    });
  }

  /** Takes these moves, or those of them that are needed, if they make a better plan. */
  consider(moves: readonly Move[], split: Split, tight: boolean): void {
    const tidier = new Tidier(this.task, tight, this.budget);
    const possible = tidier.replay(moves);
    if (tidier.objective() === Infinity) return;
    this.#offer(tidier, possible, split);
    const shorter = tidier.withoutNeedless(possible);
    if (shorter.length < possible.length) this.#offer(tidier, shorter, split);
    this.work += tidier.work;
  }

  #offer(tidier: Tidier, moves: readonly Move[], split: Split): void {
    tidier.replay(moves);
    const steps = tidier.plan.atGoal(() => tidier.schedule.timetable());
    const verdict = steps && validatePlan(this.domain, this.problem, steps);
    if (!steps || !verdict?.valid) {
      this.discarded = true;
      return;
    }
    const { cost, makespan } = verdict;
    const objective = this.problem.metric?.direction === 'maximize' ? -cost : cost;
    const { best, statistics } = this;
    if (best && (objective - best.objective || moves.length - best.moves.length) >= 0) return;
    const plan: PlanFound = { status: 'solved', steps, cost, ...(makespan !== undefined && { makespan }), statistics };
    this.best = { plan, objective, moves, split };
    this.budget.improve(plan);
  }
}
