import type { ActionContext } from '../context.js';
import { failWithThrown, writeReturned } from '../define/action-outcome.js';
import { Fault, failureAt, failureFrom, UnknownOutcomeError } from '../failure.js';
import type { Activity, TreeNode } from '../node.js';
import type { Ports } from '../ports/port.js';
import { Attempt } from './attempt.js';
import type { Launch } from './launcher.js';
import { Stopper } from './stopper.js';

type Values = Record<string, unknown>;

export interface AnyActionSpec {
  claims?(inputs: Values): string | readonly string[];
  readonly waitsForClaims?: boolean;
  readonly graceMs?: number;
  run(inputs: Values, context: ActionContext<Ports, unknown>): Promise<unknown>;
}

export interface SavedActionRun {
  readonly inputs?: Values;
  readonly state?: unknown;
  /** Whether the body is in flight. */
  readonly begun: boolean;
}

/** An async action from the tick that starts it to its result. A pause splits it into several attempts. */
export class ActionRun implements Activity, Launch {
  readonly resources: readonly string[];
  readonly waits: boolean;
  private attempt: Attempt | undefined;
  /** Set from an abort until the body has settled. */
  private stopping: (() => void) | undefined;

  constructor(
    readonly node: TreeNode,
    private readonly spec: AnyActionSpec,
    private readonly inputs: Values,
    private readonly state: unknown,
  ) {
    this.resources = [...new Set([spec.claims?.(inputs) ?? []].flat())];
    this.waits = spec.waitsForClaims ?? true;
    node.runtime.launcher.add(this);
  }

  save(): SavedActionRun {
    return { inputs: this.inputs, state: this.state, begun: this.attempt !== undefined };
  }

  begin(): void {
    const { node } = this;
    const { runtime } = node;
    const attempt = new Attempt(node, this.inputs, this.state);
    this.attempt = attempt;
    runtime.inFlight.add(attempt);
    if (!runtime.checkpoint(node)) {
      this.letGo(attempt);
      return;
    }
    const inputs = { ...this.inputs };
    runtime.observer.action(node, { phase: 'begin', inputs });
    new Promise((resolve) => resolve(this.spec.run(inputs, attempt))).then(
      (returned) => this.settle(attempt, { returned }),
      (error) => this.settle(attempt, { error }),
    );
  }

  halt(): void {
    this.node.activity = undefined;
    this.node.runtime.launcher.remove(this);
    this.abort(this.node.runtime.suspended ? 'suspended' : 'halted');
  }

  pause(): void {
    if (!this.attempt) return;
    this.abort('paused');
    this.node.runtime.launcher.addAgain(this);
  }

  private abort(why: 'halted' | 'paused' | 'suspended'): void {
    const { node, attempt } = this;
    if (!attempt || this.stopping) return;
    const { runtime } = node;
    const graceMs = this.spec.graceMs ?? runtime.settings.graceMs;
    const stopper = new Stopper(node);
    const timer = runtime.clock.setTimer(graceMs, () => {
      stopper.giveUp();
      runtime.loseTrack(failureAt(node, 'not-stopped', `It was ${why} and has not stopped within ${graceMs} ms.`));
    });
    this.stopping = () => {
      timer.cancel();
      stopper.stopped();
    };
    runtime.observer.action(node, { phase: 'abort' });
    attempt.abort(why);
  }

  private letGo(attempt: Attempt): void {
    const { runtime } = this.node;
    this.attempt = undefined;
    this.stopping = undefined;
    runtime.inFlight.delete(attempt);
    runtime.settings.claims.release(this);
  }

  private settle(attempt: Attempt, result: { returned: unknown } | { error: unknown }): void {
    const { node, stopping } = this;
    const { runtime } = node;
    const lost = 'error' in result && result.error instanceof UnknownOutcomeError ? result.error : undefined;
    // Before it lets go, or there would be nothing of its own to block.
    if (lost) runtime.settings.claims.block(node);
    this.letGo(attempt);
    if (stopping) {
      // What a halted action returns is thrown away, but not its word that it may still be going on.
      if (lost) failWithThrown(node, lost);
      stopping();
      if (!runtime.ended) runtime.checkpoint(node);
      runtime.observer.action(node, { phase: 'stopped' });
    } else {
      this.conclude(attempt, result);
    }
  }

  private conclude(attempt: Attempt, result: { returned: unknown } | { error: unknown }): void {
    const { node } = this;
    const { runtime } = node;
    let failure = 'error' in result ? failureFrom(node, result.error, 'action-error') : undefined;
    node.activity = undefined;
    try {
      if ('returned' in result) writeReturned(node, attempt.outputs, result.returned);
      const outcome = 'error' in result ? failWithThrown(node, result.error) : 'SUCCESS';
      if (outcome !== 'RUNNING') node.outcome = outcome;
    } catch (error) {
      failure = Fault.of(node, error).failure;
      runtime.fail(failure);
    }
    attempt.close();
    runtime.checkpoint(node);
    node.wake();
    const status = failure ? 'FAILURE' : 'SUCCESS';
    runtime.observer.action(node, { phase: 'end', status, outputs: attempt.written, failure });
  }
}
