import { showValue } from '../text/show-value.js';
import type { Scope } from './blackboard.js';
import { type Blame, blame } from './blame.js';
import type { Clock } from './clock.js';
import type { Blueprint } from './compile/blueprint.js';
import type { Attachment, Child, DecoratorContext, LogLevel } from './context.js';
import { type Failure, Fault, failureAt } from './failure.js';
import { checkPreconditions, type Guards, runPostconditions } from './guards.js';
import { NodeIdentity } from './node-identity.js';
import type { Behavior, EngineNodeType } from './node-type.js';
import type { InputBinding } from './ports/input-binding.js';
import type { Sink } from './ports/output-writer.js';
import type { Ports } from './ports/port.js';
import type { Runtime } from './runtime/runtime.js';
import { passStoppersUp, type Stopper } from './runtime/stopper.js';
import type { Script } from './script/bind.js';
import type { NodeStatus, Status } from './status.js';

const NONE: readonly never[] = [];
const NO_VALUES: Record<string, unknown> = Object.freeze({});

/** Work that a RUNNING node has under way outside its ticks. */
export interface Activity {
  /** What a snapshot needs of it, as plain data. */
  save(): object;
}

/**
 * One node of one mission: the lifecycle that all nodes share, and the context that their code is given.
 * Types of node differ in their `Behavior` and not by subclass, so every node has one shape and a tick stays fast.
 */
export class TreeNode extends NodeIdentity implements Child, DecoratorContext<Ports, unknown> {
  declare readonly parent: TreeNode | undefined;
  /** A control that returns SKIPPED stays RUNNING until its parent halts it, as in BehaviorTree.CPP. */
  status: NodeStatus = 'IDLE';
  previous: NodeStatus = 'IDLE';
  /** The status that listeners heard last. */
  shown: NodeStatus = 'IDLE';
  /** Whether its last tick returned RUNNING, with no halt since. */
  busy = false;
  /** A result that is known and waits to be returned, at the next tick or when `stoppers` have stopped. */
  outcome: Status | undefined = undefined;
  blame: Blame | undefined = undefined;
  /** What this node has halted and has not stopped yet. */
  stoppers: Set<Stopper> | undefined = undefined;
  activity: Activity | undefined = undefined;
  state: unknown;

  children: readonly TreeNode[] = NONE;
  inputs = NO_VALUES;
  outputs = NO_VALUES;
  bindings: readonly InputBinding[] = NONE;
  sinks: readonly Sink[] = NONE;
  guards: Guards | undefined = undefined;
  /** How it came to be here, if its parent attached it. */
  attachment: Attachment | undefined = undefined;
  /** The top of the innermost cleanup that it is part of. */
  cleanupRoot: TreeNode | undefined;
  /** The type that runs here: the blueprint's, or a substitute. */
  readonly nodeType: EngineNodeType;
  readonly behavior: Behavior;
  private readonly tickBody: Behavior['tick'];
  /** Its blame for a FAILURE that gives no reason. Made once, so that a guard's "no" allocates nothing. */
  private bareBlame: Blame | undefined = undefined;
  private refusal: { script: Script; blame: Blame } | undefined = undefined;

  constructor(
    blueprint: Blueprint,
    uid: number,
    parent: TreeNode | undefined,
    readonly blackboard: Scope,
    readonly runtime: Runtime,
  ) {
    super(blueprint, uid, parent);
    this.cleanupRoot = parent?.cleanupRoot;
    this.nodeType = runtime.typeFor(this);
    this.behavior = this.nodeType.behavior;
    this.tickBody = this.behavior.tick;
    this.state = this.behavior.state?.();
  }

  tick(): Status {
    const waits = this.runtime.pacer.waits;
    this.previous = this.status;
    if (this.status !== 'RUNNING') this.blame = undefined;
    try {
      const status = this.outcome ?? (this.guards && checkPreconditions(this, this.guards)) ?? this.tickBody(this);
      return status === 'RUNNING' || this.stoppers !== undefined ? this.goOn(status, waits) : this.end(status);
    } catch (error) {
      throw Fault.of(this, error);
    }
  }

  /** A node does not end before what it halted has stopped, so nothing that follows it can start too early. */
  private goOn(status: Status, waitsBefore: number): 'RUNNING' {
    if (status !== 'RUNNING') {
      this.outcome = status;
      this.waitForWake();
    } else if (this.nodeType.reactive || this.guards?._while || this.runtime.pacer.waits === waitsBefore) {
      this.wakeOnBeat();
    }
    this.busy = true;
    this.setStatus('RUNNING');
    return 'RUNNING';
  }

  private end(status: Status): Status {
    if (status !== 'SUCCESS' && status !== 'FAILURE') return this.endSkipped(status);
    this.busy = false;
    this.outcome = undefined;
    if (status === 'FAILURE') this.passBlameUp();
    if (this.guards) runPostconditions(this.guards, status);
    this.setStatus(status);
    return status;
  }

  private endSkipped(status: Status): 'SKIPPED' {
    if (status !== 'SKIPPED') {
      throw new TypeError(`It returned ${showValue(status)}. Return 'SUCCESS', 'FAILURE', 'RUNNING' or 'SKIPPED'.`);
    }
    if (this.outcome) this.status = 'IDLE';
    this.busy = false;
    this.outcome = undefined;
    if (this.runtime.observed) this.runtime.show(this, 'SKIPPED');
    return status;
  }

  private passBlameUp(): void {
    const own = this.blame ?? this.bareBlame ?? this.makeBareBlame();
    this.blame = own;
    const { parent } = this;
    if (parent && (parent.blame === undefined || parent.blame.weight <= own.weight)) parent.blame = own;
  }

  private makeBareBlame(): Blame {
    const byCondition = this.kind === 'condition';
    const failure = byCondition
      ? failureAt(this, 'condition-false', `${this.type} is false.`)
      : failureAt(this, 'failed', `${this.type} returned FAILURE.`);
    this.bareBlame = blame(failure, byCondition);
    return this.bareBlame;
  }

  halt(): void {
    if (this.status === 'RUNNING') {
      this.interrupt();
      passStoppersUp(this);
    } else if (this.status !== 'IDLE') {
      this.setStatus('IDLE');
    }
  }

  /** Stops this node and all below it. It never throws: a halt must reach every node. */
  interrupt(): void {
    const { runtime } = this;
    runtime.halting++;
    runtime.guarded(this, this.behavior.halt);
    this.haltChildren();
    this.busy = false;
    this.outcome = undefined;
    this.setStatus('IDLE');
    if (this.guards?._onHalted) runtime.guarded(this, runOnHalted);
    runtime.halting--;
  }

  haltChildren(): void {
    const { children } = this;
    const count = this.behavior.cleansUp ? children.length - 1 : children.length;
    for (let i = 0; i < count; i++) children[i].halt();
  }

  setStatus(status: NodeStatus): void {
    this.status = status;
    if (this.runtime.observed) this.runtime.show(this, status);
  }

  readInputs(): void {
    const { bindings } = this;
    for (let i = 0; i < bindings.length; i++) bindings[i].update(this.inputs);
  }

  /** Fails because a script that guards this node gave this answer. */
  refuse(script: Script, answer: boolean): 'FAILURE' {
    if (this.refusal?.script !== script) {
      const failure = failureAt(this, 'condition-false', `The script ${showValue(script.source)} is ${answer}.`);
      this.refusal = { script, blame: blame(failure, true) };
    }
    this.blame = this.refusal.blame;
    return 'FAILURE';
  }

  get node(): this {
    return this;
  }

  get child(): TreeNode {
    return this.children[0];
  }

  get failure(): Failure | undefined {
    return this.status === 'RUNNING' || this.status === 'SUCCESS' ? undefined : this.blame?.failure;
  }

  get clock(): Clock {
    return this.runtime.clock;
  }

  /** A cleanup ignores pauses, and so does its time. */
  get now(): number {
    return this.cleanupRoot ? this.runtime.time.elapsed : this.runtime.time.active;
  }

  fail(code: string, message: string, details?: Readonly<Record<string, unknown>>): 'FAILURE' {
    return this.failWith({ ...failureAt(this, code, message), details });
  }

  failWith(failure: Failure | undefined): 'FAILURE' {
    if (failure) this.blame = blame(failure, this.kind === 'condition');
    return 'FAILURE';
  }

  skip(status = this.previous): 'SKIPPED' {
    this.status = status;
    return 'SKIPPED';
  }

  wakeAt(time: number): 'RUNNING' {
    return this.runtime.pacer.wakeAt(this.runtime.time.onClock(time, this.cleanupRoot !== undefined));
  }

  wakeSoon(): 'RUNNING' {
    return this.runtime.pacer.wakeSoon();
  }

  wakeOnBeat(): 'RUNNING' {
    return this.runtime.pacer.wakeOnBeat();
  }

  waitForWake(): 'RUNNING' {
    return this.runtime.pacer.waitForWake();
  }

  wake(): void {
    this.runtime.pacer.wake();
  }

  log(level: LogLevel, message: string): void {
    this.runtime.observer.log(this, level, message);
  }

  progress(values: Readonly<Record<string, unknown>>): void {
    this.runtime.observer.progress(this, values);
  }

  attach(attachment: Attachment): TreeNode {
    const child = this.runtime.builder.attach(this, attachment);
    this.children = [...this.children, child];
    this.runtime.observer.reshape(this);
    return child;
  }

  detach(child: Child): void {
    child.halt();
    this.children = this.children.filter((other) => other !== child);
    this.runtime.observer.reshape(this);
  }
}

function runOnHalted(node: TreeNode): void {
  node.guards?._onHalted?.run();
}

/** Visits a node and all below it, depth first. */
export function walk<Node extends { readonly children: readonly Node[] }>(
  node: Node,
  visit: (node: Node) => void,
): void {
  visit(node);
  for (const child of node.children) walk(child, visit);
}
