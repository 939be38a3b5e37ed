import { certainLiterals } from './formula.js';
import { Hash } from './hash.js';
import { unknown } from './linear.js';
import type { Move } from './moves.js';
import { Network, type Point } from './network.js';
import { gapBetween, interferes, Precedence, Use } from './precedence.js';
import { endTimeOf, type Step } from './step.js';
import { StepTimes } from './step-times.js';
import {
  type Action,
  isPositive,
  type Outcome,
  opposite,
  type Snap,
  type Task,
  TRUE,
  type Variable,
  variableOf,
} from './task.js';
import { Trail } from './trail.js';
import { addOutcomeUses, certainUses, type Uses, watchersOf } from './uses.js';
import { type Moment, Valuation } from './valuation.js';
import { tickAfter, tickBefore } from './windows.js';

const hash = new Hash();

/**
 * A plan that grows forwards, a move at a time, and can take moves back. Its snaps are ordered only where they
 * interfere, so every schedule that satisfies its network and its rows is a valid way to carry it out.
 */
export class PartialPlan {
  readonly steps: Step[] = [];
  readonly network: Network;
  readonly precedence: Precedence;
  readonly valuation: Valuation;
  /** For each list of timed literals, how many have happened. */
  readonly timedDone: number[];
  /** Set for good once a move was refused for lack of time. */
  ranOutOfTime = false;
  readonly #trail = new Trail();
  readonly #times: StepTimes;
  readonly #marks: number[] = [];
  readonly #running: [readonly Step[]] = [[]];
  readonly #trace = [0];
  readonly #timedListOf: ReadonlyMap<Variable, number>;

  /** With `tight`, an action may start on the very tick that provides its over-all condition. */
  constructor(
    readonly task: Task,
    private readonly tight: boolean,
  ) {
    this.network = new Network(this.#trail);
    this.precedence = new Precedence(task.initial.length, this.network, this.#trail);
    this.valuation = new Valuation(task, this.#trail);
    this.#times = new StepTimes(this.network, this.valuation, task.dependsOnTime, (fits) => this.#inTime(fits));
    this.timedDone = task.timedLiterals.map(() => 0);
    this.#timedListOf = new Map(task.timedLiterals.map(([{ literal }], list) => [variableOf(literal), list]));
  }

  /** The steps that have started and not ended, oldest first. */
  get running(): readonly Step[] {
    return this.#running[0];
  }

  /** A key that is the same for all orders of moves that give the same partial order. Kept only if `tight`. */
  get trace(): number {
    return this.#trace[0];
  }

  /** Makes the move if its conditions hold and the network stays consistent. The rows are not checked here. */
  push(move: Move): boolean {
    if (!this.#mayApply(move)) return false;
    const { mark } = this.#trail;
    if (this.#make(move) && this.#inTime(this.network.fitWindows())) {
      this.#marks.push(mark);
      return true;
    }
    this.#trail.undoTo(mark);
    return false;
  }

  pop(): void {
    this.#trail.undoTo(this.#marks.pop() ?? 0);
  }

  /** Calls `finish` if the goal holds once all timed literals have happened, with its rows in place. */
  atGoal<T>(finish: () => T): T | undefined {
    if (this.running.length > 0) return undefined;
    const { mark } = this.#trail;
    for (const list of this.task.timedLiterals) {
      const { literal, value = isPositive(literal) ? 1 : 0 } = list[list.length - 1];
      const variable = variableOf(literal);
      if (this.#nextTimed(variable) !== undefined) this.valuation.set(variable, value);
    }
    if (this.task.timedLiterals.length > 0) this.valuation.derive();
    const reached = this.valuation.require(this.task.goal, { time: 0, duration: Number.NaN });
    const result = reached ? finish() : undefined;
    this.#trail.undoTo(mark);
    return result;
  }

  /** The rate at which a running step changes a fluent. NaN if that is not steady. */
  rateOf(step: Step, variable: Variable): number {
    const moment = { time: unknown(step.start), duration: step.duration };
    let sum = 0;
    for (const flow of step.action.flows) {
      if (flow.variable !== variable || !this.valuation.truthOf(flow.condition, moment)) continue;
      sum += this.valuation.steadyValue(flow.rate, moment);
    }
    return sum;
  }

  #mayApply(move: Move): boolean {
    if (move.kind === 'timed') return this.timedDone[move.list] === move.index;
    const runs = this.running.some(({ action }) => action === move.action);
    if (move.kind === 'end') return runs;
    if (runs && !move.mayOverlapItself) return false;
    return move.action.start.condition.literals.every((literal) => this.valuation.has(literal));
  }

  #make(move: Move): boolean {
    if (move.kind === 'timed') {
      const { time, literal, value } = this.task.timedLiterals[move.list][move.index];
      const point = this.network.addPoint();
      this.network.notBefore(point, tickAfter(time));
      this.network.notAfter(point, tickAfter(time));
      this.#trail.set(this.timedDone, move.list, move.index + 1);
      const change =
        value === undefined
          ? { literals: [literal], updates: [] }
          : { literals: [], updates: [{ variable: variableOf(literal), additive: false, value }] };
      const snap = { condition: TRUE, outcomes: [{ condition: TRUE, ...change }], limits: [], reads: [] };
      return this.#happen(move, snap, point, { time, duration: Number.NaN }, undefined);
    }
    const step =
      move.kind === 'end' ? this.running.find(({ action }) => action === move.action) : this.#addStep(move.action);
    if (!step) return false;
    const { action, start, end, duration } = step;
    if (move.kind !== 'end') {
      const moment = { time: this.task.dependsOnTime ? unknown(start) : 0, duration };
      if (!this.#happen(move, action.start, start, moment, step)) return false;
    }
    if (move.kind === 'start') return this.#outlastEachOther(step);
    if (!action.end) return true;
    const moment = { time: this.task.dependsOnTime ? endTimeOf(step) : 0, duration };
    if (action.end.limits.length > 0 && !this.#times.limit(step, action.end.limits, moment)) return false;
    return this.#happen(move, action.end, end, moment, step);
  }

  #addStep(action: Action): Step | undefined {
    const step = this.#times.add(action);
    if (step) this.#trail.push(this.steps, step);
    return step;
  }

  /** Applies one snap, of a step or of a timed literal. */
  #happen(move: Move, snap: Snap, point: Point, moment: Moment, step: Step | undefined): boolean {
    const { valuation } = this;
    if (!valuation.require(snap.condition, moment)) return false;
    const fired = this.#fired(snap, moment);
    if (!fired) return false;
    const ending = step !== undefined && snap === step.action.end;
    const others = ending ? this.running.filter((other) => other !== step) : this.running;
    const rerated = new Set(step?.action.flows.map(({ variable }) => variable));
    let uses = certainUses(snap, step?.action);
    let watchers: Step[] = [];
    if (fired.length > 1 || others.length > 0) {
      const more: Uses = new Map(uses);
      for (const outcome of fired.slice(1)) addOutcomeUses(more, outcome);
      watchers = watchersOf(others, more, rerated);
      uses = more;
    }
    const invariantsHold = () =>
      watchers.every(({ action, duration }) => valuation.require(action.invariant, { time: moment.time, duration }));

    // A fluent is linear between the snaps that change it, so an invariant need only hold on both sides of those.
    if (this.task.dependsOnTime) {
      if (!invariantsHold() || (ending && !valuation.require(step.action.invariant, moment, true))) return false;
    }
    if (step?.action.end) this.#trail.set(this.#running, 0, ending ? others : [...others, step]);
    if (!this.#apply(fired, rerated, moment) || !invariantsHold()) return false;
    if (step && !ending && !valuation.require(step.action.invariant, moment, true)) return false;
    return !this.task.temporal || this.#inTime(this.#order(move, point, uses, others, !ending));
  }

  /** The outcomes whose conditions hold. One that depends on the schedule is made to hold. */
  #fired({ outcomes }: Snap, moment: Moment): readonly Outcome[] | undefined {
    if (outcomes.length === 1) return outcomes;
    const fired: Outcome[] = [];
    for (const outcome of outcomes) {
      const truth = this.valuation.truthOf(outcome.condition, moment);
      if (truth === undefined) this.valuation.guessed = true;
      if (truth === undefined && !this.valuation.require(outcome.condition, moment)) return undefined;
      if (truth !== false) fired.push(outcome);
    }
    return fired;
  }

  #apply(fired: readonly Outcome[], rerated: ReadonlySet<Variable>, moment: Moment): boolean {
    const { valuation } = this;
    if (!valuation.apply(fired, moment)) return false;
    for (const variable of rerated) {
      const slope = this.running.reduce((sum, step) => sum + this.rateOf(step, variable), 0);
      valuation.setSlope(variable, slope, moment.time);
    }
    // A rate may have begun to move with the slopes that were just set.
    for (const variable of rerated) {
      if (Number.isNaN(valuation.values[variable])) return false;
      if (this.running.some((step) => Number.isNaN(this.rateOf(step, variable)))) return false;
    }
    valuation.derive(moment);
    return true;
  }

  #order(
    move: Move,
    point: Point,
    uses: ReadonlyMap<Variable, Use>,
    others: readonly Step[],
    starting: boolean,
  ): boolean {
    const { network, precedence } = this;
    const supportGap = starting && !this.tight ? 1 : 0;
    for (const [variable, use] of uses) {
      if (!precedence.add(point, variable, use, use === Use.hold ? supportGap : 0)) return false;
      const next = this.#nextTimed(variable);
      if (next !== undefined && !network.notAfter(point, tickBefore(next) - gapBetween(use, Use.exclusive)))
        return false;
    }
    // The ends of running steps come later in the plan, so their orderings are known now and can fail early.
    for (const { action, end } of others) {
      for (const [variable, later] of certainUses(action.end as Snap, action)) {
        const use = uses.get(variable);
        if (use !== undefined && interferes(use, later) && !network.order(point, end, gapBetween(use, later)))
          return false;
      }
    }
    if (this.tight) {
      hash.reset().add(move.id);
      for (const variable of uses.keys()) hash.add(precedence.groupCount[variable]);
      this.#trail.set(this.#trace, 0, (this.trace + Math.floor(hash.key / 2)) % 2 ** 52);
    }
    return true;
  }

  /** Of two running steps, one whose end breaks the other's invariant must not end first. */
  #outlastEachOther(step: Step): boolean {
    const fits = (first: Step, second: Step) => {
      const { literals } = first.action.invariant;
      const breaks = certainLiterals(second.action.end as Snap).some((literal) => literals.includes(opposite(literal)));
      return !breaks || this.#inTime(this.network.order(first.end, second.end, 0));
    };
    return this.running.every((other) => other === step || (fits(step, other) && fits(other, step)));
  }

  /** The time of the next timed literal on a variable. */
  #nextTimed(variable: Variable): number | undefined {
    const list = this.#timedListOf.get(variable);
    return list === undefined ? undefined : this.task.timedLiterals[list][this.timedDone[list]]?.time;
  }

  #inTime(consistent: boolean): boolean {
    if (!consistent) this.ranOutOfTime = true;
    return consistent;
  }
}
