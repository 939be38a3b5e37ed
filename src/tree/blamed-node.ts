import { showValue } from '../text/show-value.js';
import { type Failure, failureAt } from './failure.js';
import { NodeIdentity } from './node-identity.js';
import type { Script } from './script/bind.js';

/** How much a failure explains. */
const Weight = { none: 0, bareNo: 1, explainedNo: 2, bareFailure: 3, error: 4 } as const;

/**
 * Why a node failed. A parent keeps the weightiest of its children's failures, and the latest of equals, so a
 * condition's "no" never replaces an action's error. A failure that gives no reason is put into words only when
 * someone asks, so a guard's "no" allocates nothing.
 */
export class BlamedNode extends NodeIdentity {
  declare readonly parent: BlamedNode | undefined;
  /** At 0, the other fields are left over from an earlier run and mean nothing. */
  weight = 0;
  private reason: Failure | undefined = undefined;
  /** Without a reason: the node that failed first-hand, if that is one below. */
  private culprit: BlamedNode | undefined = undefined;
  private refusedBy: Script | undefined = undefined;
  private refusingAnswer = false;

  fail(code: string, message: string, details?: Readonly<Record<string, unknown>>): 'FAILURE' {
    return this.failWith({ ...failureAt(this, code, message), details });
  }

  failWith(failure: Failure | undefined): 'FAILURE' {
    if (!failure) return 'FAILURE';
    this.reason = failure;
    if (failure.code === 'condition-false') this.weight = Weight.bareNo;
    else if (failure.code === 'failed') this.weight = Weight.bareFailure;
    else this.weight = this.kind === 'condition' ? Weight.explainedNo : Weight.error;
    return 'FAILURE';
  }

  /** Fails because a script that guards this node gave this answer. */
  refuse(script: Script, answer: boolean): 'FAILURE' {
    this.blameItself(Weight.bareNo);
    this.refusedBy = script;
    this.refusingAnswer = answer;
    return 'FAILURE';
  }

  get blamedFailure(): Failure | undefined {
    if (this.weight === Weight.none) return undefined;
    if (this.reason) return this.reason;
    const node = this.culprit ?? this;
    if (this.weight === Weight.bareFailure) return failureAt(node, 'failed', `${node.type} returned FAILURE.`);
    const { refusedBy: script, refusingAnswer: answer } = node;
    const message = script ? `The script ${showValue(script.source)} is ${answer}.` : `${node.type} is false.`;
    return failureAt(node, 'condition-false', message);
  }

  protected clearBlame(): void {
    this.weight = 0;
  }

  protected passBlameUp(isCondition: boolean): void {
    if (this.weight === 0) this.blameItself(isCondition ? Weight.bareNo : Weight.bareFailure);
    const { parent } = this;
    if (parent === undefined || parent.weight > this.weight) return;
    parent.weight = this.weight;
    parent.culprit = this.culprit ?? this;
    if (parent.reason !== this.reason) parent.reason = this.reason;
  }

  private blameItself(weight: number): void {
    this.weight = weight;
    this.reason = undefined;
    this.culprit = undefined;
    this.refusedBy = undefined;
  }
}
