import { getHeapStatistics } from 'node:v8';
import type { PlanFound, PlanOptions, PlanProgress } from '../planner.js';

export const DEFAULT_MEGABYTES = 2048;

/** Milliseconds between looks at the memory in use, and between reports of progress. */
const AUDIT_INTERVAL = 50;
const MAX_STRIDE = 1024;
/** A full heap ends the process, so the search stops at this share of it, whatever its own limit. */
const USABLE_HEAP = 0.7;

/** Monotonic milliseconds. `performance` would give the same, and takes longer to load than a small task to solve. */
const currentTime = () => 1000 * process.uptime();

export class LimitReached extends Error {
  constructor(readonly limit: 'time' | 'memory' | 'expansions') {
    super(`The limit of ${limit} was reached.`);
  }
}

export interface BudgetOptions extends Omit<PlanOptions, 'signal'> {
  /** Told of each better plan. */
  readonly onPlan?: (plan: PlanFound) => void;
}

/** The limits of one search, which calls in here as it goes and is ended by a `LimitReached`. */
export class Budget {
  expanded = 0;
  /** The best plan so far. */
  best: PlanFound | undefined;
  private bestEstimate = Infinity;
  private deadline: number;
  private lastLook = currentTime();
  private lastAudit = this.lastLook;
  private stride = 1;
  private untilLook = 1;

  constructor(private readonly options: BudgetOptions = {}) {
    this.deadline = this.lastLook + (options.timeLimitMs ?? Infinity);
  }

  /** Milliseconds until the time limit. */
  get remaining(): number {
    return this.deadline - currentTime();
  }

  /** Counts one expansion. */
  expand(): void {
    if (this.expanded >= (this.options.maxExpansions ?? Infinity)) throw new LimitReached('expansions');
    this.expanded++;
    this.check();
  }

  /** Cheap enough for inner loops: it reads the clock about once a millisecond. */
  check(): void {
    if (--this.untilLook <= 0) this.look();
  }

  /** Throws unless this many bytes more fit in the memory limit. */
  reserve(bytes: number): void {
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    const limit = (this.options.maxMegabytes ?? DEFAULT_MEGABYTES) * 2 ** 20;
    const heapIsFull = heapUsed > USABLE_HEAP * getHeapStatistics().heap_size_limit;
    if (heapIsFull || heapUsed + arrayBuffers + bytes > limit) throw new LimitReached('memory');
  }

  /** Runs a part of the search under a time limit of its own, and gives nothing if that is reached. */
  within<Result>(milliseconds: number, run: () => Result): Result | undefined {
    const outer = this.deadline;
    this.deadline = Math.min(outer, currentTime() + milliseconds);
    try {
      return run();
    } catch (error) {
      if (error instanceof LimitReached && error.limit === 'time' && this.deadline < outer) return undefined;
      throw error;
    } finally {
      this.deadline = outer;
    }
  }

  /** A budget for a side task: the time and memory that are left, and this many expansions. */
  share(maxExpansions: number): Budget {
    return new Budget({ timeLimitMs: this.remaining, maxMegabytes: this.options.maxMegabytes, maxExpansions });
  }

  /** Notes a state's estimated distance to the goal. */
  estimate(value: number): void {
    if (value < this.bestEstimate) this.bestEstimate = value;
  }

  /** Notes a plan that is better than those before it. It is the result if a limit ends the search. */
  improve(plan: PlanFound): void {
    this.best = plan;
    this.options.onPlan?.(plan);
  }

  private look(): void {
    const now = currentTime();
    this.stride = now - this.lastLook < 1 ? Math.min(this.stride * 2, MAX_STRIDE) : Math.ceil(this.stride / 4);
    this.untilLook = this.stride;
    this.lastLook = now;
    if (now >= this.deadline) throw new LimitReached('time');
    if (now - this.lastAudit < AUDIT_INTERVAL) return;
    this.lastAudit = now;
    this.reserve(0);
    this.options.onProgress?.(this.progress());
  }

  private progress(): PlanProgress {
    const { expanded, bestEstimate, best } = this;
    return { expanded, ...(bestEstimate < Infinity && { bestEstimate }), ...(best && { bestCost: best.cost }) };
  }
}
