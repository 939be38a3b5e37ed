import { showValue } from '../text/show-value.js';
import type { TickContext } from './context.js';
import { type Failure, failureAt } from './failure.js';
import { NodeIdentity } from './node-identity.js';
import type { Script } from './script/bind.js';

/** How much a failure explains. */
const NONE = 0;
const BARE_NO = 1;
const EXPLAINED_NO = 2;
const BARE_FAILURE = 3;
const ERROR = 4;

/** The reasons that conditions gave. One stays a "no" when a control keeps it and hands it on. */
const explainedNoes = new WeakSet<Failure>();

function weightOf(failure: Failure): number {
  if (failure.code === 'condition-false') return BARE_NO;
  if (failure.code === 'failed') return BARE_FAILURE;
  return explainedNoes.has(failure) ? EXPLAINED_NO : ERROR;
}

/**
 * Why a node failed. A parent keeps the weightiest of its children's failures, and the latest of equals, so a
 * condition's "no" never replaces an action's error. A failure that gives no reason is put into words only when
 * someone asks, so a guard's "no" allocates nothing.
 */
export class BlamedNode extends NodeIdentity {
  declare readonly parent: BlamedNode | undefined;
  /** At NONE, the other fields are left over from an earlier run and mean nothing. */
  weight: number = NONE;
  private reason: Failure | undefined = undefined;
  /** The node that failed first-hand, if that is one below. */
  private culprit: BlamedNode | undefined = undefined;
  private refusedBy: Script | undefined = undefined;
  private refusingAnswer = false;

  get fail(): TickContext['fail'] {
    return (code, message, details) => this.failWith({ ...failureAt(this, code, message), details });
  }

  failWith(failure: Failure | undefined): 'FAILURE' {
    if (!failure) return 'FAILURE';
    if (this.kind === 'condition') explainedNoes.add(failure);
    const weight = weightOf(failure);
    if (this.weight === ERROR && weight <= EXPLAINED_NO) return 'FAILURE';
    this.reason = failure;
    this.culprit = undefined;
    this.weight = weight;
    return 'FAILURE';
  }

  /** Fails because a script that guards this node gave this answer. */
  refuse(script: Script, answer: boolean): 'FAILURE' {
    this.blameItself(BARE_NO);
    this.refusedBy = script;
    this.refusingAnswer = answer;
    return 'FAILURE';
  }

  get blamedFailure(): Failure | undefined {
    if (this.weight === NONE) return undefined;
    if (this.reason) return this.reason;
    const node = this.culprit ?? this;
    if (this.weight === BARE_FAILURE) return failureAt(node, 'failed', `${node.type} returned FAILURE.`);
    return failureAt(node, 'condition-false', node.noInWords());
  }

  protected get blamedNode(): BlamedNode {
    return this.culprit ?? this;
  }

  private noInWords(): string {
    return this.refusedBy
      ? `The script ${showValue(this.refusedBy.source)} is ${this.refusingAnswer}.`
      : `${this.type} is false.`;
  }

  protected clearBlame(): void {
    this.weight = NONE;
  }

  protected passBlameUp(isCondition: boolean): void {
    if (this.weight === NONE) this.blameItself(isCondition ? BARE_NO : BARE_FAILURE);
    const { parent } = this;
    if (parent === undefined || parent.weight > this.weight) return;
    parent.weight = this.weight;
    parent.culprit = this.culprit ?? this;
    if (parent.reason !== this.reason) parent.reason = this.reason;
  }

  /** `passBlameUp` for a condition without scripts that gave no reason: the commonest failure by far. */
  protected passNoUp(): void {
    this.weight = BARE_NO;
    this.reason = undefined;
    const { parent } = this;
    if (parent === undefined || parent.weight > BARE_NO) return;
    parent.weight = BARE_NO;
    parent.culprit = this;
    parent.reason = undefined;
  }

  private blameItself(weight: number): void {
    this.weight = weight;
    this.reason = undefined;
    this.culprit = undefined;
    this.refusedBy = undefined;
  }
}
