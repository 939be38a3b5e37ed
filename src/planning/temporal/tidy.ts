import type { Budget } from '../search/budget.js';
import type { Move } from './moves.js';
import { PartialPlan } from './partial-plan.js';
import { Schedule } from './schedule.js';
import type { Task } from './task.js';

/** Improves the moves of a plan by small edits, each checked by making the moves again. */
export class Tidier {
  #pushes = 0;
  readonly plan: PartialPlan;
  readonly schedule: Schedule;
  /** The moves that `plan` holds. */
  readonly #made: Move[] = [];

  constructor(
    task: Task,
    tight: boolean,
    private readonly budget: Budget,
  ) {
    this.plan = new PartialPlan(task, tight);
    this.schedule = new Schedule(this.plan);
  }

  /** A measure of the time spent that is the same on every machine. */
  get work(): number {
    return 20 * this.#pushes + this.schedule.work;
  }

  /** Makes those of the moves that can be made, in their order, and gives them. */
  replay(moves: readonly Move[]): readonly Move[] {
    const made = this.#made;
    let shared = 0;
    while (shared < made.length && made[shared] === moves[shared]) shared++;
    for (; made.length > shared; made.pop()) this.plan.pop();
    for (const move of moves.slice(shared)) {
      this.budget.check();
      this.#pushes++;
      if (this.plan.push(move)) made.push(move);
    }
    return [...made];
  }

  /** Leaves out each move, with those that depend on it, if the goal is still reached at no greater cost. */
  withoutNeedless(moves: readonly Move[]): readonly Move[] {
    let best = this.replay(moves);
    let toMatch = this.objective();
    for (let index = best.length - 1; index >= 0; index--) {
      if (index >= best.length || best[index].kind === 'end') continue;
      const rest = this.replay(best.toSpliced(index, 1));
      const objective = this.objective();
      if (objective <= toMatch + 1e-9 && objective < Infinity) [best, toMatch] = [rest, objective];
    }
    return best;
  }

  /** The objective of the moves made; infinite unless they reach the goal. */
  objective(): number {
    return this.plan.atGoal(() => this.schedule.objective()) ?? Infinity;
  }
}
