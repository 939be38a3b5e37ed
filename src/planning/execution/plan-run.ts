import type { ControlContext } from '../../tree/context.js';
import { ActionError, type Failure, failureAt, failureFrom } from '../../tree/failure.js';
import type { Ports } from '../../tree/ports/port.js';
import type { Status } from '../../tree/status.js';
import type { StepSettings } from '../nodes/plan-step.js';
import { formatStep } from '../pddl/format-formula.js';
import type { Bookkeeping, Entry } from './bookkeeping.js';
import type { GroundStep } from './ground-step.js';
import type { Gate } from './ordering.js';

/** A step that is `finished` has done its work, and waits until its end effects may happen. */
type Phase = 'waiting' | 'running' | 'finished' | 'ended';

interface OpenStep {
  readonly index: number;
  readonly entry?: Entry;
}

/** Where a plan stands. It goes into snapshots. */
export interface RunState {
  began: number;
  /** The time up to which continuous effects are applied. */
  flowedUntil: number;
  phases: Phase[];
  /** The steps between their start and their end, in the order of their starts. */
  open: OpenStep[];
}

/** The conditions and effects of the steps, and the knowledge base that they concern. */
export interface Semantics {
  readonly books: Bookkeeping;
  readonly steps: readonly GroundStep[];
}

/** Milliseconds between updates of a continuously changing fluent. */
const FLOW_INTERVAL = 100;

/** Drives the steps of a PlanGraph. All that must outlast the process is in the node's state. */
export class PlanRun<P extends Ports> {
  /** The step that is being dealt with, and is to blame for a throw. */
  private subject = 0;
  private atTimedFact = false;
  /** Steps that are open before the first tick come from a snapshot. */
  private hasTicked = false;

  constructor(
    private readonly node: ControlContext<P, RunState>,
    private readonly settings: readonly StepSettings[],
    private readonly semantics: Semantics | undefined,
  ) {}

  /** `atTimedFact` tells that a timed initial literal has happened at this very instant. */
  tick(atTimedFact: boolean): Status {
    this.atTimedFact = atTimedFact;
    try {
      const failure = this.advance();
      return failure ? this.fail(failure) : this.wait();
    } catch (error) {
      if (!(error instanceof ActionError)) throw error;
      return this.fail(failureFrom(this.node.children[this.subject], error, error.code));
    }
  }

  /** Rolls back the start effects of the steps that have not ended, the latest first. */
  abandon(failed = -1): void {
    for (const { index, entry } of this.node.state.open.splice(0).reverse()) {
      if (entry) this.semantics?.books.rollBack(entry);
      if (index !== failed) this.report(index, 'CANCELED');
    }
  }

  private advance(): Failure | undefined {
    const { state, children } = this.node;
    const ticked = new Set<number>();
    for (const { index, entry } of this.hasTicked ? [] : state.open) {
      this.subject = index;
      if (entry) this.semantics?.books.recognize(this.semantics.steps[index], entry);
    }
    this.hasTicked = true;
    this.flow(FLOW_INTERVAL);
    for (let finishedOne = true; finishedOne; ) {
      finishedOne = false;
      while (this.passGates());
      for (const open of state.open) this.watch(open);
      for (const open of state.open) {
        const { index } = open;
        if (state.phases[index] !== 'running' || ticked.has(index)) continue;
        ticked.add(index);
        this.subject = index;
        const status = children[index].tick();
        if (status === 'FAILURE') return this.failureOf(open);
        if (status === 'RUNNING') continue;
        this.flow(0);
        state.phases[index] = 'finished';
        finishedOne = true;
      }
    }
    return undefined;
  }

  /** Ends and starts the steps whose turn has come. Gives whether there were any. */
  private passGates(): boolean {
    const { state } = this.node;
    const { books, steps = [] } = this.semantics ?? {};
    let passed = false;
    for (const open of [...state.open]) {
      const { index, entry } = open;
      if (state.phases[index] !== 'finished' || !this.isOpen(this.settings[index].end)) continue;
      this.flow(0);
      this.watch(open);
      if (entry) books?.end(steps[index], entry);
      state.open.splice(state.open.indexOf(open), 1);
      state.phases[index] = 'ended';
      this.report(index, 'SUCCEEDED');
      passed = true;
    }
    for (let index = 0; index < state.phases.length; index++) {
      if (state.phases[index] !== 'waiting' || !this.isOpen(this.settings[index].start)) continue;
      this.flow(0);
      this.subject = index;
      state.open.push({ index, entry: books?.start(steps[index]) });
      state.phases[index] = 'running';
      this.report(index, 'EXECUTING');
      passed = true;
    }
    return passed;
  }

  private watch({ index, entry }: OpenStep): void {
    this.subject = index;
    if (entry && !this.endsWithTimedFact(index)) this.semantics?.books.watch(this.semantics.steps[index], entry);
  }

  /** A step may end on the very instant at which its window closes, so it gets its turn before it is checked. */
  private endsWithTimedFact(index: number): boolean {
    if (!this.atTimedFact) return false;
    const { time = 0, duration = 0 } = this.settings[index].step;
    return Math.abs(this.node.state.began + 1000 * (time + duration) - this.node.now) < 0.5;
  }

  private isOpen(gate: Gate): boolean {
    const { phases } = this.node.state;
    return (
      this.node.now >= this.timeOf(gate) &&
      gate.after.every(({ index, point }) =>
        point === 'end' ? phases[index] === 'ended' : phases[index] !== 'waiting',
      )
    );
  }

  private timeOf({ notBefore }: Gate): number {
    return this.node.state.began + 1000 * notBefore;
  }

  private flows(index: number): boolean {
    return (
      this.node.state.phases[index] === 'running' &&
      Boolean(this.semantics?.steps[index].effects.some(({ time }) => time === 'continuous'))
    );
  }

  /** Brings the continuous effects of all steps up to date together, if at least this much time has passed. */
  private flow(leastTime: number): void {
    const { now, state } = this.node;
    if (now === state.flowedUntil || now < state.flowedUntil + leastTime) return;
    for (const { index, entry } of state.open) {
      if (!entry || !this.flows(index)) continue;
      this.subject = index;
      this.semantics?.books.flow(this.semantics.steps[index], entry, (now - state.flowedUntil) / 1000);
    }
    state.flowedUntil = now;
  }

  private wait(): Status {
    const { node, settings } = this;
    const { phases, open, flowedUntil } = node.state;
    if (phases.every((phase) => phase === 'ended')) return 'SUCCESS';
    let next = Infinity;
    for (const [index, phase] of phases.entries()) {
      const time =
        phase === 'waiting' || phase === 'finished'
          ? this.timeOf(settings[index][phase === 'waiting' ? 'start' : 'end'])
          : 0;
      if (time > node.now) next = Math.min(next, time);
    }
    if (open.some(({ index }) => this.flows(index))) next = Math.min(next, flowedUntil + FLOW_INTERVAL);
    if (open.some(({ index }) => this.endsWithTimedFact(index))) next = Math.min(next, node.now + 1);
    if (next < Infinity) return node.wakeAt(next);
    if (phases.includes('running')) return 'RUNNING';
    this.subject = phases.findIndex((phase) => phase !== 'ended');
    throw new ActionError('plan-deadlock', `${this.labelOf(this.subject)} waits for steps that wait for each other.`);
  }

  private failureOf(open: OpenStep): Failure {
    const child = this.node.children[open.index];
    const failure = child.failure ?? failureAt(child, 'failed', 'It returned FAILURE.');
    // A condition that it found broken says more than a FAILURE without a reason.
    if (failure.code === 'failed' || failure.code === 'condition-false') this.watch(open);
    const action = this.labelOf(open.index);
    return { ...failure, message: `${action} failed: ${failure.message}`, details: { action, ...failure.details } };
  }

  private fail(failure: Failure): Status {
    this.report(this.subject, 'FAILED');
    this.abandon(this.subject);
    return this.node.failWith(failure);
  }

  private labelOf(index: number): string {
    return formatStep(this.settings[index].step);
  }

  private report(index: number, status: 'EXECUTING' | 'SUCCEEDED' | 'FAILED' | 'CANCELED'): void {
    const { phases } = this.node.state;
    const completed = phases.filter((phase) => phase === 'ended').length;
    this.node.progress({ step: index + 1, action: this.labelOf(index), status, completed, total: phases.length });
  }
}
