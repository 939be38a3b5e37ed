// The heuristics that look at nothing but the goal.
import type { Task } from '../../grounding/task.js';
import { Heuristic, type Visit } from '../evaluators.js';
import { adaptCosts, type CostType } from '../search.js';
import { holdAll, holds } from '../state.js';

/** 0 at the goal, and elsewhere the cost of the cheapest operator. */
export class Blind extends Heuristic {
  override readonly admissible: boolean;
  private readonly cheapest: number;

  constructor(
    private readonly task: Task,
    costType: CostType,
  ) {
    super();
    this.admissible = costType === 'normal';
    this.cheapest = adaptCosts(task, costType).reduce((least, cost) => Math.min(least, cost), Infinity);
  }

  estimate({ state }: Visit): number {
    return holdAll(state, this.task.goal) ? 0 : this.cheapest;
  }
}

/** The number of goals that do not hold. */
export class GoalCount extends Heuristic {
  constructor(private readonly task: Task) {
    super();
  }

  estimate({ state }: Visit): number {
    return this.task.goal.reduce((count, fact) => count + (holds(state, fact) ? 0 : 1), 0);
  }
}
