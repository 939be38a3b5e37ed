import type { ActionContext } from '../context.js';
import { failWithThrown, writeReturned } from '../define/action-outcome.js';
import { Fault, failureFrom, UnknownOutcomeError } from '../failure.js';
import type { Activity, TreeNode } from '../node.js';
import type { Ports } from '../ports/port.js';
import { Attempt, type Start } from './attempt.js';
import { type Abort, Grace } from './grace.js';
import type { Launch } from './launcher.js';
import type { SavedAction } from './tick-run.js';

type Values = Record<string, unknown>;
export type Settled = { returned: unknown } | { error: unknown };

export interface AnyActionSpec {
  run(inputs: Values, context: ActionContext<Ports, unknown>): Promise<unknown>;
  /** Tells the body of an abort directly, for one that is run so often that a signal would be too slow to make. */
  readonly onAbort?: () => void;
}

export interface SavedActionRun extends SavedAction {
  readonly state?: unknown;
}

/** What a node's ports give now. */
export function startOf(node: TreeNode): Start {
  node.readInputs();
  const given: Values = {};
  for (const { name, entry } of node.bindings) given[name] = entry.value;
  return { inputs: { ...node.inputs }, given };
}

/** An async action from the tick that starts it to its result. A pause splits it into several attempts. */
export class ActionRun implements Activity, Launch {
  readonly resources: readonly string[];
  readonly waits: boolean;
  /** Set from its entry in the journal until its body has settled. */
  private attempt: Attempt | undefined;
  /** Set from an abort until the body has settled. */
  private grace: Grace | undefined;

  constructor(
    readonly node: TreeNode,
    private readonly spec: AnyActionSpec,
    readonly start: Start,
    private readonly state: unknown,
    private hasWorked = false,
  ) {
    this.resources = node.nodeType.claims?.(start.inputs) ?? [];
    this.waits = node.nodeType.waitsForClaims;
    node.runtime.launcher.add(this);
  }

  save(): SavedActionRun {
    const { state, hasWorked, attempt, node } = this;
    return { state, begun: hasWorked || attempt !== undefined, repeatable: node.nodeType.repeatable };
  }

  begin(): void {
    const { node } = this;
    const attempt = new Attempt(node, this.start, this.state, this.resources);
    this.attempt = attempt;
    node.runtime.inFlight.add(attempt);
    const entry = node.runtime.checkpoint(node);
    if (entry) void entry.then(() => this.work(attempt));
    else this.work(attempt);
  }

  halt(): void {
    this.node.activity = undefined;
    this.node.runtime.launcher.remove(this);
    this.abort('halted');
  }

  pause(): void {
    const { attempt, node } = this;
    if (!attempt || (attempt.hasBegun && !node.nodeType.repeatable)) return;
    this.abort('paused');
    node.runtime.launcher.addAgain(this);
  }

  suspend(): void {
    this.abort('suspended');
  }

  private work(attempt: Attempt): void {
    const { node } = this;
    const { runtime } = node;
    if (this.attempt === attempt && !runtime.lets(node)) this.pause();
    if (this.attempt !== attempt) {
      // The entry says that it has begun, and it has not.
      runtime.checkpointSoon();
      return;
    }
    attempt.hasBegun = true;
    this.hasWorked = true;
    const inputs = { ...this.start.inputs };
    runtime.observer.action(node, { phase: 'begin', inputs });
    this.callBody(attempt, inputs);
  }

  protected callBody(attempt: Attempt, inputs: Values): void {
    new Promise((resolve) => resolve(this.spec.run(inputs, attempt))).then(
      (returned) => this.settle(attempt, { returned }),
      (error) => this.settle(attempt, { error }),
    );
  }

  private abort(why: Abort): void {
    const { node, attempt, spec } = this;
    if (!attempt || this.grace) return;
    if (!attempt.hasBegun) {
      this.letGo(attempt);
      return;
    }
    this.grace = new Grace(node, why, this.resources);
    node.runtime.observer.action(node, { phase: 'abort' });
    attempt.abort(why);
    spec.onAbort?.();
  }

  private letGo(attempt: Attempt): void {
    const { runtime } = this.node;
    this.attempt = undefined;
    this.grace = undefined;
    runtime.inFlight.delete(attempt);
    runtime.settings.claims.release(this);
  }

  protected settle(attempt: Attempt, result: Settled): void {
    const { node, grace } = this;
    const { runtime } = node;
    if ('error' in result && result.error instanceof UnknownOutcomeError) {
      this.lose(attempt, result.error);
      return;
    }
    this.letGo(attempt);
    grace?.end();
    const hasFinished = node.activity === this && !attempt.mayHaveNoticed && !this.spec.onAbort;
    if (!grace || hasFinished) {
      this.conclude(attempt, result);
      return;
    }
    runtime.checkpoint(node);
    runtime.observer.action(node, { phase: 'stopped' });
  }

  /** The attempt stays in flight, so that a snapshot names it among the actions that may still be going on. */
  private lose(attempt: Attempt, error: UnknownOutcomeError): void {
    const { node, grace } = this;
    const { runtime } = node;
    const failure = failureFrom(node, error, 'action-error');
    this.attempt = undefined;
    attempt.close();
    runtime.loseTrackOf(node, failure, grace?.blocks);
    runtime.settings.claims.release(this);
    grace?.end();
    runtime.checkpoint(node);
    const outputs = attempt.written;
    runtime.observer.action(node, grace ? { phase: 'stopped' } : { phase: 'end', status: 'FAILURE', outputs, failure });
  }

  private conclude(attempt: Attempt, result: Settled): void {
    const { node } = this;
    const { runtime } = node;
    let failure = 'error' in result ? failureFrom(node, result.error, 'action-error') : undefined;
    node.activity = undefined;
    runtime.launcher.remove(this);
    try {
      attempt.reopen();
      if ('returned' in result) writeReturned(node, attempt.outputs, result.returned);
      node.outcome = 'error' in result ? failWithThrown(node, result.error) : 'SUCCESS';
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
