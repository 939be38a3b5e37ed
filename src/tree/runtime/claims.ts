import type { TreeNode } from '../node.js';

/** A node's wish for, or hold on, some resources. It gets all of them at once or none. */
export interface Claim {
  readonly node: TreeNode;
  readonly resources: readonly string[];
  /** Whether it waits for a holder, or fails at once. */
  readonly waits: boolean;
}

export interface Refusal {
  readonly code: string;
  readonly message: string;
}

interface Resource {
  /** Each holder is a descendant of the one before. */
  readonly holders: Claim[];
  readonly waiters: Set<Claim>;
}

function nameOf({ node }: Pick<Claim, 'node'>): string {
  return `${node.path} of mission ${node.runtime.settings.id}`;
}

/**
 * Whether a holder cannot let go while that claim waits: because the waiter is below it, or is in the condition of
 * a WhileDoElse, which does not tick its branches meanwhile. An action needs no tick to let go.
 */
function waitsFor(holder: Claim, { node: waiter }: Claim): boolean {
  if (holder.node.kind === 'action') return false;
  for (let branch = holder.node; branch.parent; branch = branch.parent) {
    const { type, child: condition } = branch.parent;
    if (type === 'WhileDoElse' && branch !== condition && (waiter === condition || waiter.isBelow(condition)))
      return true;
  }
  return waiter.isBelow(holder.node);
}

/** Who holds and who waits for each robot, arm and lock of one executor. Waiters are served in order. */
export class ClaimTable {
  private readonly resources = new Map<string, Resource>();
  private readonly waitersByMission = new Map<object, Set<Claim>>();
  /** For each resource that an action may still be moving although it has let go: that action. */
  private readonly lost = new Map<string, TreeNode>();

  /** The resources that are held or blocked, each with its innermost holder or with what blocks it. */
  get held(): { resource: string; node: TreeNode; blocked: boolean }[] {
    return [...new Set([...this.resources.keys(), ...this.lost.keys()])].flatMap((resource) => {
      const blocker = this.blockerOf(resource);
      const node = blocker ?? this.resources.get(resource)?.holders.at(-1)?.node;
      return node ? [{ resource, node, blocked: blocker !== undefined }] : [];
    });
  }

  heldBy(runtime: object): Claim[] {
    const holders = [...this.resources.values()].flatMap((resource) => resource.holders);
    return holders.filter(({ node }) => node.runtime === runtime);
  }

  /** A claim that is told to wait has its mission woken when it is worth asking again. */
  request(claim: Claim): 'granted' | 'waiting' | Refusal {
    const rivals = this.rivalsOf(claim);
    const blockage = this.blockageOf(claim);
    if (rivals.length === 0 && !blockage && (!claim.waits || this.isNext(claim))) {
      for (const name of claim.resources) this.resource(name).holders.push(claim);
      this.withdraw(claim);
      return 'granted';
    }
    const refusal = blockage ?? this.refusalFor(claim, rivals);
    if (refusal) this.withdraw(claim);
    else this.enqueue(claim);
    return refusal ?? 'waiting';
  }

  /** Takes a claim out of the queues, if it is in them. */
  withdraw(claim: Claim): void {
    const { runtime } = claim.node;
    const waiters = this.waitersByMission.get(runtime);
    if (!waiters?.delete(claim)) return;
    if (waiters.size === 0) this.waitersByMission.delete(runtime);
    for (const name of claim.resources) this.resource(name).waiters.delete(claim);
    this.offer(claim.resources);
  }

  release(claim: Claim): void {
    for (const name of claim.resources) {
      const { holders } = this.resource(name);
      // The owner may have taken it away with `unblock`.
      if (holders.includes(claim)) holders.splice(holders.indexOf(claim), 1);
    }
    this.offer(claim.resources);
  }

  /** Keeps everyone from what this node and the locks around it hold, since its outcome is unknown. */
  block(lost: TreeNode): void {
    for (const { node, resources } of this.heldBy(lost.runtime)) {
      if (node === lost || lost.isBelow(node)) for (const name of resources) this.lost.set(name, lost);
    }
    this.wakeWaiters();
  }

  /** Frees a resource from an unknown outcome, and from holders whose mission has ended. False if it was not blocked. */
  unblock(name: string): boolean {
    if (!this.blockerOf(name)) return false;
    this.lost.delete(name);
    const { holders } = this.resource(name);
    if (holders[0]?.node.runtime.ended) holders.length = 0;
    this.offer([name]);
    return true;
  }

  /** Has every waiter ask again, because something is blocked, or a holder's mission has been paused. */
  wakeWaiters(): void {
    for (const [claim] of this.waitersByMission.values()) claim.node.wake();
  }

  /** The action that may still be moving a resource: its outcome is unknown, or it has outlived its mission. */
  private blockerOf(name: string): TreeNode | undefined {
    const holder = this.resources.get(name)?.holders.at(-1)?.node;
    return this.lost.get(name) ?? (holder?.runtime.ended ? holder : undefined);
  }

  private blockageOf({ resources }: Claim): Refusal | undefined {
    for (const name of resources) {
      const node = this.blockerOf(name);
      if (!node) continue;
      const message = `"${name}" is blocked, since ${nameOf({ node })} may not have stopped. Unblock it when that is safe.`;
      return { code: 'resource-blocked', message };
    }
    return undefined;
  }

  private resource(name: string): Resource {
    const resource = this.resources.get(name) ?? { holders: [], waiters: new Set() };
    this.resources.set(name, resource);
    return resource;
  }

  private enqueue(claim: Claim): void {
    const { runtime } = claim.node;
    this.waitersByMission.set(runtime, (this.waitersByMission.get(runtime) ?? new Set<Claim>()).add(claim));
    for (const name of claim.resources) this.resource(name).waiters.add(claim);
    // It may have been offered one resource and have lost another since. Then the offer goes to the next in line.
    if (claim.resources.length > 1) this.offer(claim.resources);
  }

  private offer(names: readonly string[]): void {
    for (const name of names) {
      const { holders, waiters } = this.resource(name);
      if (holders.length === 0 && waiters.size === 0) this.resources.delete(name);
      else this.nextFor(name)?.node.wake();
    }
  }

  private nextFor(name: string): Claim | undefined {
    const { holders = [], waiters = [] } = this.resources.get(name) ?? {};
    // Only a descendant can join a holder, so no other mission's waiters need a look.
    const candidates = holders.length > 0 ? (this.waitersByMission.get(holders[0].node.runtime) ?? []) : waiters;
    for (const waiter of candidates) {
      if (waiter.resources.includes(name) && this.rivalsOf(waiter).length === 0) return waiter;
    }
    return undefined;
  }

  private isNext(claim: Claim): boolean {
    return claim.resources.every((name) => (this.nextFor(name) ?? claim) === claim);
  }

  /** The holders that stand in a claim's way. Its ancestors do not. */
  private rivalsOf({ node, resources }: Claim): { resource: string; holder: Claim }[] {
    return resources.flatMap((resource) =>
      (this.resources.get(resource)?.holders ?? [])
        .filter((holder) => !node.isBelow(holder.node))
        .map((holder) => ({ resource, holder })),
    );
  }

  private refusalFor(claim: Claim, rivals: ReturnType<ClaimTable['rivalsOf']>): Refusal | undefined {
    for (const { resource, holder } of rivals) {
      const held = `"${resource}" is held by ${nameOf(holder)}`;
      const { runtime, kind, cleanupRoot } = holder.node;
      const keptInPause = runtime.paused && kind !== 'action' && !cleanupRoot && runtime !== claim.node.runtime;
      if (keptInPause && claim.node.runtime.settings.urgent) {
        return { code: 'resource-held', message: `${held}, which is paused.` };
      }
      if (!claim.waits) return { code: 'resource-held', message: `${held}.` };
    }
    const cycle = this.cycleFrom(claim, claim, new Set());
    return cycle && { code: 'deadlock', message: `Waiting would never end: ${cycle.join('; ')}.` };
  }

  /** Follows the waits that keep holders from letting go, until they lead back to `origin`. */
  private cycleFrom(waiter: Claim, origin: Claim, seen: Set<Claim>): string[] | undefined {
    for (const { resource, holder } of this.rivalsOf(waiter)) {
      if (seen.has(holder)) continue;
      seen.add(holder);
      const step = `${nameOf(waiter)} needs "${resource}", which ${nameOf(holder)} holds`;
      if (waitsFor(holder, origin)) return [step];
      for (const inner of this.waitersByMission.get(holder.node.runtime) ?? []) {
        const rest = waitsFor(holder, inner) ? this.cycleFrom(inner, origin, seen) : undefined;
        if (rest) return [step, ...rest];
      }
    }
    return undefined;
  }
}
