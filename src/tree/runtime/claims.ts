import type { NodeInfo } from '../context.js';
import type { TreeNode } from '../node.js';
import { absentNode, type Block, Blocks } from './blocks.js';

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

interface Reservation {
  readonly resources: readonly string[];
  /** Called each time that a claim is told to wait for them. */
  onAwaited(waiter: TreeNode): void;
}

function nameOf({ node }: Claim): string {
  return `${node.path} of mission ${node.runtime.settings.id}`;
}

/**
 * Whether a holder cannot let go while that claim waits: because the waiter is below it, or is in the condition of
 * a reactive branch such as WhileDoElse, which does not tick its branches meanwhile. An async action needs no tick to let go.
 */
function waitsFor(holder: Claim, { node: waiter }: Claim): boolean {
  if (holder.node.kind === 'action' && holder.node.nodeType.timing === 'async') return false;
  for (let branch = holder.node; branch.parent; branch = branch.parent) {
    const { nodeType, child: condition } = branch.parent;
    const asksAgain = nodeType.flow === 'branch' && nodeType.reactive;
    if (asksAgain && branch !== condition && (waiter === condition || waiter.isBelow(condition))) return true;
  }
  return waiter.isBelow(holder.node);
}

/** Who holds and who waits for each robot, arm and lock of one executor. Waiters are served in order. */
export class ClaimTable {
  private readonly resources = new Map<string, Resource>();
  private readonly waitersByMission = new Map<object, Set<Claim>>();
  /** The resources that each interrupted mission keeps, by its id. */
  private readonly reservations = new Map<string, Reservation>();
  /** For each mission that does the work of another's action, that other mission. */
  private readonly lenders = new WeakMap<object, object>();
  private readonly isLending = new WeakSet<object>();
  private readonly blocked: Blocks;

  constructor(onBlocksChanged?: () => void) {
    this.blocked = new Blocks(() => {
      this.wakeWaiters();
      onBlocksChanged?.();
    });
  }

  get blocks(): Block[] {
    return this.blocked.all;
  }

  /** The resources that are held or blocked, each with its innermost holder or with what blocks it. */
  get held(): { resource: string; node: NodeInfo; blocked: boolean }[] {
    const nodes = new Map<string, NodeInfo>();
    for (const [id, { resources }] of this.reservations)
      for (const name of resources) nodes.set(name, absentNode(id, `mission ${id}`));
    for (const [name, { holders }] of this.resources) for (const { node } of holders) nodes.set(name, node);
    for (const block of this.blocks.reverse()) nodes.set(block.resource, this.blocked.actionOf(block));
    return [...nodes].map(([resource, node]) => ({ resource, node, blocked: this.blocked.on(resource) !== undefined }));
  }

  heldBy(runtime: object): Claim[] {
    const holders = [...this.resources.values()].flatMap((resource) => resource.holders);
    return holders.filter(({ node }) => node.runtime === runtime);
  }

  /** A claim that is told to wait has its mission woken when it is worth asking again. */
  request(claim: Claim): 'granted' | 'waiting' | Refusal {
    const rivals = this.rivalsOf(claim);
    const blockage = this.blockageOf(claim);
    if (rivals.length === 0 && !blockage && !this.reservationAgainst(claim) && (!claim.waits || this.isNext(claim))) {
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

  /** Takes away what a claim holds or waits for. */
  release(claim: Claim): void {
    this.withdraw(claim);
    for (const name of claim.resources) {
      const { holders } = this.resource(name);
      if (holders.includes(claim)) holders.splice(holders.indexOf(claim), 1);
    }
    this.offer(claim.resources);
  }

  /**
   * Keeps everyone from what this action and the locks around it hold, or else blocks the name of its type. The new
   * blocks take the place of its `earlier` ones.
   */
  block(action: TreeNode, reason: string, earlier: readonly Block[] = []): Block[] {
    const around = this.heldBy(action.runtime).filter(({ node }) => node === action || action.isBelow(node));
    const names = [...around.flatMap(({ resources }) => resources), ...earlier.map(({ resource }) => resource)];
    const by = { missionId: action.runtime.settings.id, path: action.path, reason };
    const blocks = (names.length > 0 ? [...new Set(names)] : [action.type]).map((resource) => ({ resource, ...by }));
    this.blocked.change(blocks, earlier, action);
    return blocks;
  }

  /** Ends these blocks, since their action is known to have stopped. */
  lift(blocks: readonly Block[]): void {
    this.blocked.change([], blocks);
  }

  /** Puts back the blocks of an earlier process. */
  restoreBlocks(blocks: readonly Block[]): void {
    this.blocked.change(blocks, []);
  }

  /** Ends every block of a resource. False if it had none. */
  unblock(name: string): boolean {
    const blocks = this.blocks.filter(({ resource }) => resource === name);
    this.lift(blocks);
    return blocks.length > 0;
  }

  /** Keeps resources for a mission that is not running here, until `unreserve` or its restore. */
  reserve(missionId: string, resources: readonly string[], onAwaited: Reservation['onAwaited'] = () => {}): void {
    this.reservations.set(missionId, { resources, onAwaited });
    this.wakeWaiters();
  }

  unreserve(missionId: string): void {
    const resources = this.reservations.get(missionId)?.resources ?? [];
    this.reservations.delete(missionId);
    this.offer(resources);
  }

  /** The resources that the mission with this id waits for. */
  awaitedBy(missionId: string): string[] {
    const claims = [...this.waitersByMission.values()].flatMap((waiters) => [...waiters]);
    return claims.flatMap(({ node, resources }) => (node.runtime.settings.id === missionId ? resources : []));
  }

  /** Lets one mission claim what another holds, because that one has handed the work over and waits for it. */
  lend(lender: object, borrower: object): void {
    this.lenders.set(borrower, lender);
    this.isLending.add(lender);
  }

  /** Has every waiter ask again, because something is blocked, or a holder's mission has been paused. */
  wakeWaiters(): void {
    for (const [claim] of this.waitersByMission.values()) claim.node.wake();
  }

  private blockageOf({ resources }: Claim): Refusal | undefined {
    for (const name of resources) {
      const block = this.blocked.on(name);
      if (!block) continue;
      const action = `${block.path} of mission ${block.missionId}`;
      const message = `"${name}" is blocked, since ${action} may not have stopped. Unblock it when that is safe.`;
      return { code: 'resource-blocked', message };
    }
    return undefined;
  }

  /** The interrupted mission that keeps what this claim needs. Of two that keep one thing, either may go on. */
  private reservationAgainst({ node, resources }: Claim): { id: string; resource: string } | undefined {
    const own = this.reservations.get(node.runtime.settings.id)?.resources;
    for (const [id, { resources: kept }] of this.reservations) {
      const name = resources.find(
        (each) => kept.includes(each) && !own?.includes(each) && !this.isHeldAbove(node, each),
      );
      if (name !== undefined) return { id, resource: name };
    }
    return undefined;
  }

  private isHeldAbove(node: TreeNode, name: string): boolean {
    return this.resources.get(name)?.holders.some((holder) => node.isBelow(holder.node)) ?? false;
  }

  private resource(name: string): Resource {
    const resource = this.resources.get(name) ?? { holders: [], waiters: new Set() };
    this.resources.set(name, resource);
    return resource;
  }

  private enqueue(claim: Claim): void {
    const { runtime } = claim.node;
    this.reservations.get(this.reservationAgainst(claim)?.id ?? '')?.onAwaited(claim.node);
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
    // Only a descendant or a borrower can join a holder, so no other mission's waiters need a look.
    const isOwn = holders.length > 0 && !this.isLending.has(holders[0].node.runtime);
    const candidates = isOwn ? (this.waitersByMission.get(holders[0].node.runtime) ?? []) : waiters;
    for (const waiter of candidates) {
      if (waiter.resources.includes(name) && this.rivalsOf(waiter).length === 0 && !this.reservationAgainst(waiter))
        return waiter;
    }
    return undefined;
  }

  private isNext(claim: Claim): boolean {
    return claim.resources.every((name) => (this.nextFor(name) ?? claim) === claim);
  }

  /** The holders that stand in a claim's way. Its ancestors do not, nor does its lender. */
  private rivalsOf({ node, resources }: Claim): { resource: string; holder: Claim }[] {
    return resources.flatMap((resource) =>
      (this.resources.get(resource)?.holders ?? [])
        .filter((holder) => !node.isBelow(holder.node) && this.lenders.get(node.runtime) !== holder.node.runtime)
        .map((holder) => ({ resource, holder })),
    );
  }

  private refusalFor(claim: Claim, rivals: ReturnType<ClaimTable['rivalsOf']>): Refusal | undefined {
    const reservation = this.reservationAgainst(claim);
    if (reservation && (!claim.waits || claim.node.runtime.settings.urgent)) {
      const message = `"${reservation.resource}" is held by mission ${reservation.id}, which is interrupted. Resume or cancel it.`;
      return { code: 'resource-held', message };
    }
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
