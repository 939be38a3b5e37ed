import { notAnAnswer, notAStatus, type Test } from './answer.js';
import type { Enums, Scope } from './blackboard.js';
import { BlamedNode } from './blamed-node.js';
import type { Clock } from './clock.js';
import type { Blueprint } from './compile/blueprint.js';
import type { Attachment, Child, DecoratorContext, NodeContext, NodeInfo } from './context.js';
import { type Failure, Fault } from './failure.js';
import { checkPreconditions, type Guards, runPostconditions } from './guards.js';
import type { Behavior, EngineNodeType } from './node-type.js';
import type { InputBinding } from './ports/input-binding.js';
import type { Sink } from './ports/output-writer.js';
import type { Ports } from './ports/port.js';
import type { Runtime } from './runtime/runtime.js';
import { passStoppersUp, type Stopper } from './runtime/stopper.js';
import type { NodeStatus, Status } from './status.js';

/** A node stores its status as an index into this list, since V8 writes and compares small integers fastest. */
const STATUSES: readonly NodeStatus[] = ['IDLE', 'RUNNING', 'SUCCESS', 'FAILURE', 'SKIPPED'];
const IDLE: number = 0;
const RUNNING = 1;
const SUCCESS = 2;
const FAILURE = 3;

const NONE: readonly never[] = [];
const NO_VALUES: Record<string, unknown> = Object.freeze({});

/** Work that a RUNNING node has under way outside its ticks. */
export interface Activity {
  /** What a snapshot needs of it, as plain data. */
  save(): object;
  halt?(): void;
  pause?(): void;
  /** Stops its work, and stays with the node, so that a snapshot says what is left to do. */
  suspend?(): void;
}

/**
 * One node of one mission: the lifecycle that all nodes share, and the context that their code is given.
 * Types of node differ in their `Behavior` and not by subclass, so every node has one shape and a tick stays fast.
 * Its hot paths compare with `true` and `undefined`, which V8 does faster than a test for truthiness.
 */
export class TreeNode extends BlamedNode implements Child, DecoratorContext<Ports, unknown> {
  declare readonly parent: TreeNode | undefined;
  private code = IDLE;
  private previousCode = IDLE;
  /** Whether anyone listens to its transitions. */
  observed: boolean;
  /** The question of a condition that has no scripts. */
  private test: Test | undefined;
  /** The status that listeners heard last. */
  shown: NodeStatus = 'IDLE';
  /** Whether its last tick returned RUNNING, with no halt since. */
  busy = false;
  /** A result that is known and waits to be returned, at the next tick or when `stoppers` have stopped. */
  outcome: Status | undefined = undefined;
  /** What this node has halted and has not stopped yet. */
  stoppers: Set<Stopper> | undefined = undefined;
  activity: Activity | undefined = undefined;
  state: unknown;

  children: readonly TreeNode[] = NONE;
  inputs = NO_VALUES;
  outputs = NO_VALUES;
  /** The first of its inputs that read keys. */
  binding: InputBinding | undefined = undefined;
  sinks: readonly Sink[] = NONE;
  guards: Guards | undefined = undefined;
  /** How it came to be here, if its parent attached it. */
  attachment: Attachment | undefined = undefined;
  /** The top of the innermost cleanup that it is part of. */
  cleanupRoot: TreeNode | undefined;
  /** The type that runs here: the blueprint's, or a substitute. */
  readonly nodeType: EngineNodeType;
  readonly behavior: Behavior;
  private tickBody: Behavior['tick'];

  constructor(
    blueprint: Blueprint,
    uid: number,
    parent: TreeNode | undefined,
    readonly blackboard: Scope,
    readonly runtime: Runtime,
  ) {
    super(blueprint, uid, parent);
    this.observed = runtime.observed;
    this.cleanupRoot = parent?.cleanupRoot;
    this.nodeType = runtime.typeFor(this);
    this.behavior = this.nodeType.behavior;
    this.tickBody = this.behavior.tick;
    this.test = blueprint.scripts ? undefined : this.behavior.test;
    this.state = this.behavior.state?.();
  }

  /** Most ticks are of conditions that have no scripts. Those need little of the lifecycle, and no further call. */
  tick(): Status {
    const { test } = this;
    if (test === undefined) return this.tickFully();
    this.previousCode = this.code;
    this.clearBlame();
    let answer: unknown;
    try {
      if (this.binding !== undefined) this.readInputs();
      answer = test(this.inputs as never, this as never);
    } catch (error) {
      throw this.faultOf(error);
    }
    if (answer === true) {
      this.code = SUCCESS;
    } else {
      if (answer === false && this.weight === 0) this.passNoUp();
      else this.explainNo(answer);
      this.code = FAILURE;
    }
    if (this.observed === true) this.runtime.show(this, this.status);
    return answer === true ? 'SUCCESS' : 'FAILURE';
  }

  /** Puts a debugger's code in the place of its type's tick. */
  intercept(tick: Behavior['tick']): void {
    this.test = undefined;
    this.tickBody = tick;
  }

  private explainNo(answer: unknown): void {
    if (answer !== false && answer !== 'FAILURE') throw this.faultOf(notAnAnswer(answer));
    this.passBlameUp(true);
  }

  private tickFully(): Status {
    const { guards } = this;
    const waits = this.runtime.pacer.waits;
    this.previousCode = this.code;
    if (this.code !== RUNNING) this.clearBlame();
    try {
      const status =
        this.outcome ?? (guards === undefined ? undefined : checkPreconditions(this, guards)) ?? this.tickBody(this);
      return status === 'RUNNING' || this.stoppers !== undefined ? this.goOn(status, waits) : this.end(status);
    } catch (error) {
      throw this.faultOf(error);
    }
  }

  private faultOf(error: unknown): Fault {
    this.runtime.changes?.touch(this);
    return Fault.of(this, error);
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
    this.setRunning();
    return 'RUNNING';
  }

  private end(status: Status): Status {
    if (status !== 'SUCCESS' && status !== 'FAILURE') return this.endSkipped(status);
    this.busy = false;
    this.outcome = undefined;
    if (status === 'FAILURE') this.passBlameUp(this.nodeType.kind === 'condition');
    if (this.guards !== undefined) runPostconditions(this.guards, status);
    this.setCode(status === 'SUCCESS' ? SUCCESS : FAILURE);
    return status;
  }

  private endSkipped(status: Status): 'SKIPPED' {
    if (status !== 'SKIPPED') throw notAStatus(status);
    if (this.outcome) this.status = 'IDLE';
    this.busy = false;
    this.outcome = undefined;
    if (this.observed === true) this.runtime.show(this, 'SKIPPED');
    return status;
  }

  halt(): void {
    if (this.code === RUNNING) {
      this.interrupt();
      passStoppersUp(this);
    } else if (this.code !== IDLE) {
      this.setCode(IDLE);
    }
  }

  /** Stops this node and all below it. It never throws: a halt must reach every node. */
  interrupt(): void {
    const { runtime } = this;
    runtime.halting++;
    runtime.pacer.doubtWishes();
    runtime.guarded(this, this.behavior.halt);
    this.activity?.halt?.();
    if (!this.behavior.cleansUp) this.haltChildren();
    this.busy = false;
    this.outcome = undefined;
    this.setCode(IDLE);
    if (this.guards?._onHalted) runtime.guarded(this, runOnHalted);
    runtime.halting--;
  }

  haltChildren(): void {
    const { children } = this;
    for (let i = 0; i < children.length; i++) children[i].halt();
  }

  setRunning(): void {
    this.setCode(RUNNING);
  }

  private setCode(code: number): void {
    this.code = code;
    if (this.observed === true) this.runtime.show(this, this.status);
  }

  /** A control that returns SKIPPED stays RUNNING until its parent halts it, as in BehaviorTree.CPP. */
  get status(): NodeStatus {
    return STATUSES[this.code];
  }

  set status(status: NodeStatus) {
    this.code = STATUSES.indexOf(status);
  }

  get previous(): NodeStatus {
    return STATUSES[this.previousCode];
  }

  set previous(status: NodeStatus) {
    this.previousCode = STATUSES.indexOf(status);
  }

  get isRechecked(): boolean {
    let above = this.parent;
    while (above && above.previousCode !== RUNNING) above = above.parent;
    return above?.nodeType.reactive ?? false;
  }

  readInputs(): void {
    for (let binding = this.binding; binding !== undefined; binding = binding.next) binding.update(this.inputs);
  }

  get bindings(): InputBinding[] {
    const all: InputBinding[] = [];
    for (let binding = this.binding; binding !== undefined; binding = binding.next) all.push(binding);
    return all;
  }

  get hasResult(): boolean {
    return this.outcome !== undefined;
  }

  get isInCleanup(): boolean {
    return this.cleanupRoot !== undefined;
  }

  get node(): this {
    return this;
  }

  get child(): TreeNode {
    return this.children[0];
  }

  get failure(): Failure | undefined {
    return this.status === 'RUNNING' || this.status === 'SUCCESS' ? undefined : this.blamedFailure;
  }

  get failedAt(): TreeNode | undefined {
    return this.failure && (this.blamedNode as TreeNode);
  }

  get enums(): Enums {
    return this.runtime.settings.enums;
  }

  get clock(): Clock {
    return this.runtime.clock;
  }

  /** A cleanup ignores pauses, and so does its time. */
  get now(): number {
    return this.cleanupRoot ? this.runtime.time.elapsed : this.runtime.time.active;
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

  // These are getters so that a body can take them out of its context by destructuring.
  get wake(): () => void {
    return () => this.runtime.pacer.wake();
  }

  get log(): NodeContext['log'] {
    return (level, message) => this.runtime.observer.log(this, level, message);
  }

  get progress(): NodeContext['progress'] {
    return (values) => this.runtime.observer.progress(this, values);
  }

  resumeAt(descendant: NodeInfo, index?: number): void {
    const node = descendant as TreeNode;
    if (!node.isBelow(this) || node.busy) throw new TypeError(`${node.path} is running, or is not below this node.`);
    node.behavior.resumeAt?.(node, index);
    this.runtime.changes?.touch(node);
  }

  attach(attachment: Attachment): TreeNode {
    const child = this.runtime.builder.attach(this, attachment);
    this.children = [...this.children, child];
    this.runtime.changes?.add(child);
    this.runtime.observer.reshape(this);
    return child;
  }

  detach(child: Child): void {
    child.halt();
    this.children = this.children.filter((other) => other !== child);
    this.runtime.changes?.remove(child as TreeNode);
    this.runtime.observer.reshape(this);
  }
}

function runOnHalted(node: TreeNode): void {
  node.guards?._onHalted?.run();
}
