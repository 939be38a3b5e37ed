import { compileProblem, itemsOfStep } from '../compile-problem.js';
import { planOf } from '../plan.js';
import {
  type Arrangement,
  NONE,
  type Problem,
  type Step,
  TICKS_PER_SECOND,
  ticksOf,
  type WorkflowObjective,
} from '../problem.js';
import { MOST_SLOT_CHOICES } from '../search/optimise.js';
import { findSafeOrder } from '../search/safe-order.js';
import { scoreOf } from '../search/score.js';
import { Timetable } from '../search/timetable.js';
import type { Workflow } from '../workflow.js';
import type { Begun, BrokenWait, Progress, WorkflowReport } from './progress.js';

/** A step overruns when it is late by this share of its duration, and by a second at least. */
const SLACK = 0.1;
/** No timer is exact. */
const WAIT_TOLERANCE = ticksOf(0.1);

/** A step to begin now. `worker` is the resource that it keeps busy. */
export interface Start {
  readonly step: number;
  readonly from: number;
  readonly place: number;
  readonly worker: number;
  readonly duration: number;
}

/**
 * Decides what may begin, from what has really happened. A step begins only when the steps that free its lane and
 * its slot have ended, in an order that is known to finish. So no duration can cause a deadlock or an overload.
 */
export class Dispatcher {
  readonly problem: Problem & { now: number; steps: Step[] };
  private readonly timetable: Timetable;
  private readonly begun: Map<number, Begun>;

  constructor(
    private readonly workflow: Workflow,
    objective: WorkflowObjective,
    readonly progress: Progress,
  ) {
    const compiled = compileProblem(workflow, objective);
    this.problem = { ...compiled, steps: [...compiled.steps], pins: progress.begun };
    this.timetable = new Timetable(this.problem);
    this.begun = new Map(progress.begun.map((entry) => [entry.step, entry]));
    for (const step of progress.confirmed) this.giveDuration(step);
    for (const step of progress.skipped) this.markSkipped(step);
  }

  get isFinished(): boolean {
    return this.begun.size === this.problem.steps.length && this.running().length === 0;
  }

  running(): Begun[] {
    return this.progress.begun.filter(({ overdueAt }) => overdueAt !== undefined);
  }

  /** Moves to this time, and gives the steps that have just been found to overrun. */
  advance(now: number): number[] {
    this.problem.now = now;
    const overrunning: number[] = [];
    for (const entry of this.running()) {
      if (now >= (entry.overdueAt ?? Infinity)) {
        entry.overdueAt = now + Math.max(TICKS_PER_SECOND, Math.round((now - entry.start) / 4));
        overrunning.push(entry.step);
        this.progress.outdated = true;
      }
      // What still runs must be seen to hold its lane.
      if (entry.end <= now) entry.end = entry.overdueAt ?? now;
    }
    return overrunning;
  }

  /** The steps to begin now, and when to ask again if nothing ends before. */
  due(): { starts: Start[]; nextAt: number } {
    const { timetable, problem } = this;
    if (!timetable.build(this.progress)) throw new Error('The order of the workflow has become unsafe.');
    scoreOf(timetable);
    const { order, starts: times, ends, laneAfter, slotAfter } = timetable.times;
    const starts: Start[] = [];
    let nextAt = Infinity;
    for (const step of order.subarray(problem.pins.length)) {
      const isFree = this.hasEnded(laneAfter[step]) && this.hasEnded(slotAfter[step]);
      if (!isFree || !problem.steps[step].after.every((link) => this.hasEnded(link.step))) continue;
      if (times[step] > problem.now) nextAt = Math.min(nextAt, times[step]);
      else {
        const [from, place, worker] = [timetable.origins[step], timetable.places[step], timetable.workers[step]];
        starts.push({ step, from, place, worker, duration: ends[step] - times[step] });
      }
    }
    return { starts, nextAt };
  }

  begin({ step, place, duration }: Start): void {
    const { now } = this.problem;
    const overdueAt = now + duration + Math.max(TICKS_PER_SECOND, Math.round(duration * SLACK));
    const entry = { step, place, start: now, end: now + duration, overdueAt };
    this.progress.begun.push(entry);
    this.begun.set(step, entry);
  }

  end(step: number): void {
    const entry = this.begun.get(step);
    if (!entry) return;
    entry.end = this.problem.now;
    delete entry.overdueAt;
  }

  /** Notes a failed attempt at a task, and says what follows from it. */
  fail(step: number): 'retry' | 'skip' | 'stop' {
    const { progress } = this;
    const { attempts, onFailure } = this.workflow.tasks[this.problem.steps[step].task];
    progress.failures.push(step);
    progress.outdated = true;
    if (progress.failures.filter((other) => other === step).length < attempts) {
      const index = progress.begun.findIndex((entry) => entry.step === step);
      progress.begun.splice(index, 1);
      this.begun.delete(step);
      return 'retry';
    }
    this.end(step);
    if (onFailure === 'skip') this.skip(this.dependantsOf(step));
    return onFailure;
  }

  /** The conditional tasks whose condition can now be asked. */
  undecided(): number[] {
    const { steps } = this.problem;
    const isSettled = (step: number): boolean =>
      steps[step].after.every((link) =>
        steps[link.step].item === NONE ? this.hasEnded(link.step) : isSettled(link.step),
      );
    return [...steps.keys()].filter((step) => {
      const { item, task, skipped } = steps[step];
      const isOpen = item === NONE && !skipped && this.workflow.tasks[task].condition && !this.begun.has(step);
      return isOpen && isSettled(step) && !this.progress.confirmed.includes(step);
    });
  }

  decide(step: number, wanted: boolean): void {
    this.progress.outdated ||= wanted !== this.workflow.tasks[this.problem.steps[step].task].condition?.expected;
    if (!wanted) this.skip(new Set([step]));
    else {
      this.progress.confirmed.push(step);
      this.giveDuration(step);
    }
  }

  adopt({ order, places }: Arrangement): void {
    this.progress.order = Array.from(order);
    this.progress.places = Array.from(places);
  }

  /** The greatest waits that this step broke, or would by beginning now, and that were not known before. */
  newBrokenWaits(step: number): BrokenWait[] {
    const { steps } = this.problem;
    const start = this.begun.get(step)?.start ?? this.problem.now;
    const { gaps, brokenWaits } = this.progress;
    const found = steps[step].after.flatMap(({ step: earlier, max }): BrokenWait[] => {
      const end = this.begun.get(earlier)?.end ?? start;
      const stops = gaps.filter(([at]) => at >= end && at <= start + WAIT_TOLERANCE);
      const waited = stops.reduce((sum, [, length]) => sum + length, start - end);
      const [task, after] = [steps[step].name, steps[earlier].name];
      if (waited <= max + WAIT_TOLERANCE || steps[step].skipped || steps[earlier].skipped) return [];
      if (brokenWaits.some((known) => known.task === task && known.after === after)) return [];
      return [{ task, after, maxWait: max / TICKS_PER_SECOND, waited: waited / TICKS_PER_SECOND }];
    });
    brokenWaits.push(...found);
    return found;
  }

  /** What still runs is shown as ending now. */
  report(): WorkflowReport {
    const { problem, progress, workflow } = this;
    const pins = progress.begun.map((entry) => ({ ...entry, end: Math.min(entry.end, problem.now) }));
    const past = new Timetable({ ...problem, pins });
    past.build({ order: [], places: [] });
    const tasks = (list: Iterable<number>) =>
      [...list].filter((step) => problem.steps[step].item === NONE).map((step) => problem.steps[step].name);
    const attemptsOf = (step: number) => workflow.tasks[problem.steps[step].task].attempts;
    const isSpent = (step: number) => progress.failures.filter((other) => other === step).length >= attemptsOf(step);
    return {
      ...planOf(past, (step) => itemsOfStep(workflow, problem.steps[step])),
      skipped: tasks(progress.skipped),
      failed: tasks(new Set(progress.failures.filter(isSpent))),
      brokenWaits: [...progress.brokenWaits],
      replans: progress.replans,
    };
  }

  private hasEnded(step: number): boolean {
    const entry = this.begun.get(step);
    return step === NONE || (entry !== undefined && entry.overdueAt === undefined);
  }

  /** What cannot be done without a task. A failure in one batch does not reach the tasks that all batches share. */
  private dependantsOf(failed: number): Set<number> {
    const { steps } = this.problem;
    const reached = new Set([failed]);
    for (let step = failed + 1; step < steps.length; step++) {
      const isShared = steps[step].batch === 0 && steps[failed].batch > 0;
      if (!isShared && steps[step].after.some((link) => reached.has(link.step))) reached.add(step);
    }
    return new Set([...reached].filter((step) => step !== failed && steps[step].item === NONE && !steps[step].skipped));
  }

  /** An item that stays where it is may block others for ever. Then it still travels as planned, and nothing is done to it. */
  private skip(tasks: ReadonlySet<number>): void {
    const { problem, progress } = this;
    for (const step of tasks) this.markSkipped(step);
    progress.skipped = [...progress.skipped, ...tasks];
    const planned = [...problem.steps];
    const moves = [...planned.keys()].filter(
      (step) => planned[step].item !== NONE && tasks.has(planned[step].owner) && !this.begun.has(step),
    );
    for (const step of moves) this.markSkipped(step);
    const builds = this.timetable.build(progress);
    const other = builds ? undefined : findSafeOrder(problem, planned.length + MOST_SLOT_CHOICES / 10).arrangement;
    if (builds || (other && this.timetable.build(other))) {
      progress.skipped = [...progress.skipped, ...moves];
      this.adopt(this.timetable.arrangement());
    } else for (const step of moves) problem.steps[step] = planned[step];
  }

  private markSkipped(step: number): void {
    const { steps } = this.problem;
    steps[step] = { ...steps[step], skipped: true, after: steps[step].after.map((link) => ({ ...link, min: 0 })) };
  }

  private giveDuration(step: number): void {
    const { steps } = this.problem;
    steps[step] = { ...steps[step], duration: ticksOf(this.workflow.tasks[steps[step].task].duration) };
  }
}
