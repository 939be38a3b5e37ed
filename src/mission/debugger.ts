import { didYouMean } from '../text/suggest.js';
import type { NodeInfo } from '../tree/context.js';
import { Unwind } from '../tree/failure.js';
import type { TreeNode } from '../tree/node.js';
import { hasEnded, type Status } from '../tree/status.js';
import { walk } from '../tree/walk.js';
import { Emitter } from './emitter.js';
import type { Mission } from './mission.js';
import type { Hold } from './pauses.js';

/** A node of the mission, its `uid` or its `path`. Of several nodes with one path, the first is meant. */
export type NodeReference = NodeInfo | number | string;

/** A result that a node gives in place of its own. */
export interface ForcedResult {
  readonly node: NodeInfo;
  readonly status: 'SUCCESS' | 'FAILURE';
  /** False if it is given once. */
  readonly always: boolean;
}

/** @internal A result in place of the node's own, or `WAIT` to pause the mission there. */
export type HookAnswer = ForcedResult['status'] | 'WAIT' | undefined;

/** @internal Breakpoints and results that another program keeps, such as Groot2. */
export interface NodeHooks {
  /** The owner of its pauses. */
  readonly owner: string;
  /** Asked before each tick of a node, and after the one that ends it. It may answer `WAIT` only if `canWait`. */
  at(node: TreeNode, moment: 'before' | 'after', canWait: boolean): HookAnswer;
}

/** What a debugger emits. */
export interface DebuggerEvents {
  /** The mission has been paused before this node. */
  stop: NodeInfo;
}

/**
 * Breakpoints, single steps and forced results for one mission. `debugMission` makes it.
 *
 * A stop gives up the tick, as a power cut would, and pauses the mission; the next tick finds its way back. If the node
 * returned RUNNING instead, a reactive parent would halt the action beside it.
 */
export class Debugger extends Emitter<DebuggerEvents> {
  private readonly marked = new Set<TreeNode>();
  private readonly forcings = new Map<TreeNode, ForcedResult>();
  /** What was set on nodes that have been detached, by `identityOf`. A new plan may bring the same step back. */
  private readonly kept = new Map<string, { name: string; hasBreakpoint: boolean; forced?: ForcedResult }>();
  /** The node before which the last tick was given up, until a tick has come back to it. */
  private held: TreeNode | undefined;
  private heldAfterRun = false;
  /** The nodes on the way there, and what was forced on each. The way back meets the same, and stops at none. */
  private readonly passed = new Map<TreeNode, ForcedResult | undefined>();
  private lastTick = -1;
  /** Whether that tick was given up. */
  private gaveUp = false;
  private stepping = false;
  private hooks: NodeHooks | undefined;
  /** The pause that a hook has asked for. After its node has run, the node keeps the result as its `outcome`. */
  private hooked: { readonly node: TreeNode; readonly hold: Hold; readonly hasRun: boolean } | undefined;

  /** @internal */
  constructor(private readonly mission: Mission) {
    super();
    this.instrument();
    mission.on('reshape', () => this.instrument());
  }

  /** The node before which the mission waits. `mission.resume()` and `step()` go on from there. */
  get stoppedBefore(): NodeInfo | undefined {
    return this.mission.status === 'PAUSED' ? this.held : undefined;
  }

  get breakpoints(): NodeInfo[] {
    return [...this.marked];
  }

  get forcedResults(): ForcedResult[] {
    return [...this.forcings.values()];
  }

  /** @internal The names of the detached nodes whose breakpoint or forced result waits for them to come back. */
  get detached(): string[] {
    return [...this.kept.values()].map(({ name }) => name);
  }

  /** @internal */
  forgetDetached(): void {
    this.kept.clear();
  }

  /** Pauses the mission each time this node is about to start. A cleanup ignores this, as it does any pause. */
  setBreakpoint(node: NodeReference): void {
    this.marked.add(this.find(node));
  }

  clearBreakpoint(node: NodeReference): void {
    this.marked.delete(this.find(node));
  }

  /** Goes on until the next leaf is about to start. A guard that keeps watch beside a running action does not count. */
  step(): void {
    this.stepping = true;
    this.mission.resume();
  }

  /** Gives the node this result in place of running it. If it is running, it is halted first. No output is written. */
  force(node: NodeReference, status: 'SUCCESS' | 'FAILURE', { always = false }: { always?: boolean } = {}): void {
    if (!hasEnded(status)) throw new RangeError(`The result is "${status}". Choose SUCCESS or FAILURE.`);
    const found = this.find(node);
    this.forcings.set(found, { node: found, status, always });
    found.wake();
  }

  /** Lets the node give its own result again. */
  unforce(node: NodeReference): void {
    this.forcings.delete(this.find(node));
  }

  /** @internal */
  setHooks(hooks: NodeHooks): void {
    this.hooks = hooks;
    this.mission.runtime.pacer.wake();
  }

  /** @internal Ends the pause that a hook has asked for, and no other. */
  leaveHook(status?: ForcedResult['status']): void {
    if (!this.hooked) return;
    const { node, hold, hasRun } = this.hooked;
    this.hooked = undefined;
    if (status && !hasRun) this.force(node, status);
    else if (status && node.outcome) node.outcome = resultOf(node, status);
    hold.release();
  }

  private find(reference: NodeReference): TreeNode {
    const nodes = this.nodes();
    const found = nodes.find((node) => node === reference || node.uid === reference || node.path === reference);
    if (found) return found;
    const name = typeof reference === 'object' ? reference.path : String(reference);
    const paths = nodes.map(({ path }) => path);
    throw new RangeError(`The mission has no node "${name}".${didYouMean(name, paths)}`);
  }

  private nodes(): TreeNode[] {
    const nodes: TreeNode[] = [];
    walk(this.mission.runtime.root, (node) => nodes.push(node));
    return nodes;
  }

  private instrument(): void {
    const nodes = new Set(this.nodes());
    for (const node of nodes) node.intercept(this.tick);
    for (const node of new Set([...this.marked, ...this.forcings.keys()])) {
      if (nodes.has(node)) continue;
      const forced = this.forcings.get(node);
      this.kept.set(identityOf(node), { name: node.name, hasBreakpoint: this.marked.delete(node), forced });
      this.forcings.delete(node);
    }
    for (const node of this.kept.size > 0 ? nodes : []) {
      const { hasBreakpoint, forced } = this.kept.get(identityOf(node)) ?? {};
      if (hasBreakpoint) this.marked.add(node);
      if (forced) this.forcings.set(node, { ...forced, node });
      if (hasBreakpoint || forced) this.kept.delete(identityOf(node));
    }
  }

  private readonly tick = (node: TreeNode): Status => {
    if (!node.cleanupRoot) this.noteTick();
    // A node that has its result is not asked again, so the way back to it ends when it has handed that on.
    if (this.heldAfterRun && !this.held?.outcome) this.held = undefined;
    const isAgain = node === this.held || (this.held !== undefined && this.passed.has(node));
    const isAtWork = starts(node) || node.busy;
    if (node === this.held) this.held = undefined;
    if (!isAgain && this.stopsAt(node)) this.stop(node);
    if (!isAgain && isAtWork) this.askBefore(node);
    const forced = this.forcings.get(node) ?? (this.held && this.passed.get(node));
    this.passed.set(node, forced);
    const status = forced ? this.give(node, forced) : node.behavior.tick(node);
    return isAtWork && hasEnded(status) ? this.askAfter(node, status) : status;
  };

  private askBefore(node: TreeNode): void {
    const answer = this.hooks?.at(node, 'before', starts(node) && canWait(node));
    if (answer === 'WAIT') this.stop(node, this.hooks);
    if (answer) this.forcings.set(node, { node, status: answer, always: false });
  }

  private askAfter(node: TreeNode, status: Status): Status {
    const answer = this.hooks?.at(node, 'after', this.held === undefined && canWait(node));
    if (answer !== 'WAIT') return answer && answer !== status ? resultOf(node, answer) : status;
    node.outcome = status;
    node.busy = true;
    node.setRunning();
    return this.stop(node, this.hooks, true);
  }

  private noteTick(): void {
    const { ticks } = this.mission.runtime;
    if (ticks === this.lastTick) return;
    // A whole tick has not come back to the held node, because the world has changed.
    if (!this.gaveUp) this.held = undefined;
    if (!this.held) this.passed.clear();
    this.gaveUp = false;
    this.lastTick = ticks;
  }

  private stopsAt(node: TreeNode): boolean {
    const isWanted = this.marked.has(node) || (this.stepping && isLeaf(node) && !keepsWatch(node));
    return isWanted && starts(node) && canWait(node);
  }

  private stop(node: TreeNode, hooks?: NodeHooks, hasRun = false): never {
    this.held = node;
    this.heldAfterRun = hasRun;
    this.gaveUp = true;
    this.stepping = false;
    for (let above = node.parent; above; above = above.parent) {
      above.busy = true;
      above.setRunning();
    }
    if (hooks) this.hooked = { node, hasRun, hold: this.mission.hold(hooks.owner) };
    else void this.mission.pause();
    queueMicrotask(() => this.stoppedBefore === node && this.emit('stop', node));
    throw new Unwind(node);
  }

  private give(node: TreeNode, forced: ForcedResult): Status {
    if (!forced.always) this.forcings.delete(node);
    if (node.status === 'RUNNING') node.interrupt();
    return resultOf(node, forced.status);
  }
}

function resultOf(node: TreeNode, status: ForcedResult['status']): Status {
  return status === 'SUCCESS' ? status : node.fail('forced', 'Its result was forced in the debugger.');
}

/** What a node has in common with its like in a tree that is attached anew. A step of a plan is named by its child. */
function identityOf(node: TreeNode): string {
  const { file, line, column } = node.position;
  const names = node.kind === 'decorator' ? [node.children[0]?.name] : [];
  for (let each: TreeNode | undefined = node; each; each = each.parent) names.push(each.name);
  return JSON.stringify([file, line, column, names]);
}

function isLeaf({ kind }: TreeNode): boolean {
  return kind === 'action' || kind === 'condition';
}

/** An action that takes time keeps its result until it is halted. */
function starts({ busy, status, nodeType: { timing } }: TreeNode): boolean {
  return !busy && !(hasEnded(status) && (timing === 'async' || timing === 'polled'));
}

/** A cleanup and a halt cannot wait. Nor can a lone condition that a node attaches for an answer within the tick. */
function canWait({ runtime, cleanupRoot, attachment, kind }: TreeNode): boolean {
  return !cleanupRoot && !runtime.ending && runtime.halting === 0 && !(attachment && kind === 'condition');
}

function keepsWatch(node: TreeNode): boolean {
  if (node.kind !== 'condition') return false;
  for (let branch = node; branch.parent; branch = branch.parent) {
    const { nodeType, children } = branch.parent;
    if (nodeType.reactive && children.some((child) => child.busy && child !== branch)) return true;
  }
  return false;
}

const debuggers = new WeakMap<Mission, Debugger>();

/** The debugger of a mission. Until this is called, a mission pays nothing for it. Snapshots do not keep its settings. */
export function debugMission(mission: Mission): Debugger {
  const found = debuggers.get(mission) ?? new Debugger(mission);
  debuggers.set(mission, found);
  return found;
}

/** The debugger of a mission, if it has one. */
export function debuggerOf(mission: Mission): Debugger | undefined {
  return debuggers.get(mission);
}
