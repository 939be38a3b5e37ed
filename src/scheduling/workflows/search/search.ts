import { seededRandom } from '../../../tree/seeded-random.js';
import type { Arrangement, Problem } from '../problem.js';
import { isBetter, type Score, scoreOf } from './score.js';
import { Timetable } from './timetable.js';

export interface SearchLimits {
  readonly timeLimitMs: number;
  /** A limit that does not depend on the machine, so that a search repeats exactly. */
  readonly iterations: number;
  /** A value of the objective that is good enough. */
  readonly target: number;
  readonly seed: number;
}

export interface Found {
  readonly arrangement: Arrangement;
  readonly score: Score;
}

/** What the methods of search share: the best arrangement so far, and how much more may be spent. */
export class Search {
  readonly timetable: Timetable;
  readonly random: () => number;
  best?: Found;
  iterations = 0;
  private readonly began = performance.now();
  private improvedAt = 0;
  private share = 0;

  constructor(
    readonly problem: Problem,
    private readonly limits: SearchLimits,
    private readonly onImproved?: (found: Found) => void,
  ) {
    this.timetable = new Timetable(problem);
    this.random = seededRandom(limits.seed);
  }

  /** How much of the limit is spent, from 0 to 1. */
  get spent(): number {
    return this.share;
  }

  get iterationsSinceImproved(): number {
    return this.iterations - this.improvedAt;
  }

  get isOver(): boolean {
    return this.share >= 1 || this.isGoodEnough(this.best?.score);
  }

  isGoodEnough(score?: Score): boolean {
    return score?.lateness === 0 && score.value <= this.limits.target;
  }

  spend(iterations: number): void {
    this.iterations += iterations;
    const { timeLimitMs, iterations: most } = this.limits;
    this.share = Math.max(this.iterations / most, (performance.now() - this.began) / timeLimitMs);
  }

  /** Builds and scores an arrangement, and keeps it if it is the best. Undefined if it deadlocks. */
  consider(arrangement: Arrangement, { eagerly = false } = {}): Score | undefined {
    const { timetable } = this;
    if (!(eagerly ? timetable.buildEagerly(arrangement) : timetable.build(arrangement))) return undefined;
    const score = scoreOf(timetable);
    if (!this.best || isBetter(score, this.best.score)) {
      this.best = { arrangement: timetable.arrangement(), score };
      this.improvedAt = this.iterations;
      this.onImproved?.(this.best);
    }
    return score;
  }

  below(count: number): number {
    return Math.floor(this.random() * count);
  }
}
