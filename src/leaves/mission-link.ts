import { setTimeout as delay } from 'node:timers/promises';
import { type Blackboard, type Clock, type NodeInfo, VirtualClock } from '../index.js';
import type { Connection } from './connection.js';
import type { Program } from './program.js';
import { keysVisibleFrom, SharedValues } from './shared-values.js';
import { decode, handlesIn, ValueInChild } from './values.js';

export const BEAT_MS = 10;
const HOUSEKEEPING_MS = 60_000;
/** The child is told which of its values are still in use whenever it has made so many new ones. */
const HANDLES_A_SWEEP = 16;
/** The same for the nodes of attached trees, which may have been detached since. */
const NODES_A_SWEEP = 64;

let lastId = 0;

/** A number that no other mission, blackboard or node has. */
const nextId = (): number => ++lastId;

export function nodesFrom(root: NodeInfo): NodeInfo[] {
  const nodes = [root];
  for (const node of nodes) for (const child of node.children) nodes.push(child);
  return nodes;
}

export interface SharedBlackboard {
  readonly id: number;
  readonly isRoot: boolean;
  readonly values: SharedValues;
}

/** What one mission has in a child process. It stays with that process: a new one would not know its nodes' state. */
export class MissionLink {
  readonly id = nextId();
  /** Set when one of its nodes could not be made. None of them runs then, as in BehaviorTree.CPP. */
  brokenBy: Error | undefined = undefined;
  /** The last tick in which a guard repeated its answer. */
  repeatedIn = -1;
  private ticks = 0;
  private isInTick = false;
  private stalledUntil = -1;
  private isPacing = false;
  private sweptAtHandle = 0;
  private sweepAtNodes = NODES_A_SWEEP;
  private readonly nodeIds = new Map<NodeInfo, number>();
  private pinned: Connection | undefined;
  private readonly blackboards = new WeakMap<Blackboard, SharedBlackboard>();

  constructor(
    readonly program: Program,
    private readonly root: NodeInfo,
  ) {
    for (const [key, json] of Object.entries(program.announcement.blackboard ?? {})) {
      if (!(key in root.blackboard.toObject())) root.blackboard.set(key, decode(json, this));
    }
  }

  get connection(): Connection {
    this.pinned ??= this.program.connection;
    return this.pinned;
  }

  /** Numbers the ticks in which it is asked. A tick is over when the microtasks run. */
  get tick(): number {
    if (!this.isInTick) {
      this.isInTick = true;
      this.ticks++;
      queueMicrotask(() => (this.isInTick = false));
    }
    return this.ticks;
  }

  /** Whether one of its own nodes keeps the child busy, or did so until this tick. */
  get isStalled(): boolean {
    return this.connection.busyWith?.spec.owner === this || this.tick <= this.stalledUntil;
  }

  noteLateReply(): void {
    this.stalledUntil = this.ticks + 1;
  }

  /** The child lives in real time. Unchecked, a virtual clock would run into every Timeout at once. */
  keepPace(clock: Clock): void {
    if (this.isPacing || !(clock instanceof VirtualClock)) return;
    this.isPacing = true;
    void clock.hold(delay(BEAT_MS).then(() => (this.isPacing = false)));
  }

  addNode(node: NodeInfo): number {
    const id = nextId();
    if (this.nodeIds.set(node, id).size >= this.sweepAtNodes) this.sweep();
    return id;
  }

  blackboardOf(node: NodeInfo): SharedBlackboard {
    const { blackboard } = node;
    let shared = this.blackboards.get(blackboard);
    if (!shared) {
      const above = new Set<Blackboard>();
      for (let each: NodeInfo | undefined = node; each; each = each.parent) above.add(each.blackboard);
      const callers = [...above].slice(1);
      const values = this.share(
        'blackboard',
        () => keysVisibleFrom(blackboard, callers),
        (key, value) => blackboard.set(key, value),
      );
      shared = { id: nextId(), isRoot: callers.length === 0, values };
      this.blackboards.set(blackboard, shared);
    }
    return shared;
  }

  share(
    kind: SharedValues['kind'],
    read: () => Readonly<Record<string, unknown>>,
    write: (name: string, value: unknown) => void,
  ): SharedValues {
    return new SharedValues(kind, this, read, (name, value) => {
      write(name, value);
      if (!(value instanceof ValueInChild) || value.handle < this.sweptAtHandle + HANDLES_A_SWEEP) return;
      this.sweptAtHandle = value.handle;
      this.sweep();
    });
  }

  /** @param givesUpAfterMs A call of this mission that has lasted so long counts as a hang, now that nobody waits. */
  end(givesUpAfterMs: number): void {
    const { spec, sentAt = Infinity } = this.pinned?.busyWith ?? {};
    if (spec?.owner === this && performance.now() - sentAt >= givesUpAfterMs)
      void this.pinned?.end(`hung in ${spec.subject}`);
    else this.post('the end of a mission', () => ({ op: 'end', mission: this.id }));
  }

  private sweep(): void {
    this.sweepAtNodes = Infinity;
    this.post('freeing values', () => {
      const nodes = new Set(nodesFrom(this.root));
      for (const node of this.nodeIds.keys()) if (!nodes.has(node)) this.nodeIds.delete(node);
      this.sweepAtNodes = 2 * this.nodeIds.size + NODES_A_SWEEP;
      const blackboards = [...new Set([...nodes].map(({ blackboard }) => blackboard))];
      const scopes = blackboards.flatMap((blackboard) => this.blackboards.get(blackboard)?.id ?? []);
      const values = blackboards.map((blackboard) => blackboard.toObject());
      return {
        op: 'keep',
        mission: this.id,
        nodes: [...this.nodeIds.values()],
        scopes,
        handles: handlesIn(values, this),
      };
    });
  }

  private post(subject: string, request: () => object): void {
    this.pinned?.post({ subject, timeoutMs: HOUSEKEEPING_MS, request });
  }
}
