import { debugMission, type HookAnswer, type NodeHooks } from '../mission/debugger.js';
import type { Mission } from '../mission/mission.js';
import type { TreeNode } from '../tree/node.js';
import type { ShownTree } from './shown-tree.js';
import { type Hook, type HookPlace, RequestError, type Unlocking } from './wire.js';

const BREAKPOINT = 0;

const keyOf = ({ uid, position }: HookPlace): string => `${position} ${uid}`;

/** Groot2's breakpoints and substitutions, carried out by the debugger of the mission that is shown. */
export class Hooks implements NodeHooks {
  readonly owner = 'groot2';
  private readonly hooks = new Map<string, Hook>();
  /** Breakpoints that were unlocked before they were reached. */
  private readonly unlocked = new Set<Hook>();
  private readonly silenced = new Set<Hook>();
  /** The breakpoint at which the mission waits. */
  private reached: Hook | undefined;
  private subject: { readonly mission: Mission; readonly tree: ShownTree } | undefined;

  constructor(private readonly announce: (uid: number) => void) {}

  get isWaiting(): boolean {
    return this.reached !== undefined && this.subject?.mission.status === 'PAUSED';
  }

  /** Those before a node first. */
  list(): Hook[] {
    return [...this.hooks.values()].sort((a, b) => a.position - b.position);
  }

  /** Moves the hooks to another mission. They are dropped unless that has the same tree. */
  follow(mission: Mission, tree: ShownTree, isSameTree: boolean): void {
    if (isSameTree) this.letGo();
    else this.removeAll();
    this.subject = { mission, tree };
    this.apply();
  }

  /** Adds or changes one. A node that is not there gets none. */
  insert(given: Hook): void {
    if (!this.subject?.tree.has(given.uid)) return;
    const hook = Object.assign(this.hooks.get(keyOf(given)) ?? {}, given);
    this.hooks.set(keyOf(hook), hook);
    if (hook === this.reached && !hook.enabled) this.letGo();
    else if (hook === this.reached && hook.mode !== BREAKPOINT) this.letGo(this.fire(hook));
    this.apply();
  }

  unlock({ desired_status: status, remove_when_done: removes, ...place }: Unlocking): void {
    const hook = this.need(place);
    hook.desired_status = status === 'SUCCESS' || status === 'FAILURE' ? status : 'SKIPPED';
    hook.once ||= removes;
    if (hook === this.reached) this.letGo(this.fire(hook));
    else if (hook.mode === BREAKPOINT) this.unlocked.add(hook);
  }

  remove(place: HookPlace): void {
    const hook = this.need(place);
    this.forget(hook);
    if (hook === this.reached) this.letGo();
  }

  removeAll(): void {
    for (const hook of this.list()) this.remove(hook);
  }

  disableAll(): void {
    for (const hook of this.hooks.values()) hook.enabled = false;
    this.letGo();
  }

  /** The client has gone. Until `hear`, no hook holds the mission or changes a result. */
  silence(): void {
    for (const hook of this.hooks.values()) if (hook.enabled) this.silenced.add(hook);
    this.disableAll();
  }

  hear(): void {
    for (const hook of this.silenced) hook.enabled = true;
    this.silenced.clear();
  }

  at(node: TreeNode, moment: 'before' | 'after', canWait: boolean): HookAnswer {
    const { mission, tree } = this.subject ?? {};
    const uid = mission?.runtime === node.runtime ? tree?.uidOf(node) : undefined;
    const hook = uid === undefined ? undefined : this.hooks.get(keyOf({ uid, position: moment === 'before' ? 0 : 1 }));
    if (!hook?.enabled || (hook.mode === BREAKPOINT && !canWait)) return undefined;
    this.announce(hook.uid);
    if (hook.mode !== BREAKPOINT || this.unlocked.delete(hook)) return this.fire(hook);
    this.reached = hook;
    return 'WAIT';
  }

  /** The result that it gives the node, if any. */
  private fire(hook: Hook): 'SUCCESS' | 'FAILURE' | undefined {
    if (hook.once) this.forget(hook);
    const { desired_status: status } = hook;
    return status === 'SUCCESS' || status === 'FAILURE' ? status : undefined;
  }

  private forget(hook: Hook): void {
    this.hooks.delete(keyOf(hook));
    this.unlocked.delete(hook);
    this.silenced.delete(hook);
  }

  private need(place: HookPlace): Hook {
    const hook = this.hooks.get(keyOf(place));
    if (!hook) throw new RequestError('Node ID not found');
    return hook;
  }

  private letGo(status?: 'SUCCESS' | 'FAILURE'): void {
    if (!this.reached || !this.subject) return;
    this.reached = undefined;
    debugMission(this.subject.mission).leaveHook(status);
  }

  /** A mission pays nothing for a debugger until it has a hook. */
  private apply(): void {
    if (this.subject && this.hooks.size > 0) debugMission(this.subject.mission).setHooks(this);
  }
}
