import type { SourcePosition } from '../text/diagnostic.js';
import type { Blackboard } from './blackboard.js';
import type { Clock } from './clock.js';
import type { NodeKind, TreeDefinition } from './definition.js';
import type { Failure } from './failure.js';
import type { NodeType } from './node-type.js';
import type { Inputs, Outputs, Ports } from './ports/port.js';
import type { Script } from './script/bind.js';
import type { NodeStatus, Status } from './status.js';

/** A node of a running mission, as anyone may look at it. */
export interface NodeInfo {
  /** Its number within the mission: from 1, depth first through subtrees. */
  readonly uid: number;
  readonly type: string;
  readonly kind: NodeKind;
  /** What its type declares, such as its `flow`. Ask this, and not its name, what a node is like. */
  readonly nodeType: NodeType;
  /** Whether it is part of a cleanup, which no pause or halt stops. */
  readonly isInCleanup: boolean;
  /** Its `name` attribute, or else its type. An unnamed subtree goes by its ID. */
  readonly name: string;
  /** The subtrees that it is in and its name, such as `fetch/grasp`. An unnamed node is `Type::uid`. */
  readonly path: string;
  readonly position: SourcePosition;
  /** Its ports and scripts as they are written. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly status: NodeStatus;
  /** Why it failed, from its FAILURE until it starts again. */
  readonly failure: Failure | undefined;
  /** The node that gave that reason: itself, or one below it. */
  readonly failedAt: NodeInfo | undefined;
  readonly parent: NodeInfo | undefined;
  readonly children: readonly NodeInfo[];
  /** The blackboard of the tree that it is in. */
  readonly blackboard: Blackboard;
}

/** How much a log message matters. */
export type LogLevel = 'debug' | 'info' | 'warning' | 'error';

/** What the body of every kind of node is given. */
export interface NodeContext<P extends Ports = Ports, State = undefined> {
  /** The node that is running. */
  readonly node: NodeInfo;
  /** Assign to a port to write it at once. */
  readonly outputs: Outputs<P>;
  /** What the node remembers. Keep it small and plain, since snapshots store it. */
  readonly state: State;
  /** For keys that no port names. Prefer ports: they are checked, and need no look-up. */
  readonly blackboard: Blackboard;
  /** The executor's clock. Unlike the mission's own time, it goes on through a pause. */
  readonly clock: Clock;
  /** Writes to the mission's log, under this node's name. */
  log(level: LogLevel, message: string): void;
  /** Tells listeners and task clients how far the work has come, such as `{ distanceRemaining: 3.2 }`. */
  progress(values: Readonly<Record<string, unknown>>): void;
}

/** What a node that works within a tick is given. */
export interface TickContext<P extends Ports = Ports, State = undefined> extends NodeContext<P, State> {
  /** The inputs as they are at this tick. The object is reused: copy what you keep. */
  readonly inputs: Inputs<P>;
  /** The node's status before this tick: IDLE when it starts afresh, RUNNING when it goes on. */
  readonly previous: NodeStatus;
  /**
   * Whether the nearest node above it that was already RUNNING before this tick is reactive. Such a control makes its
   * guards IDLE after each look, so a guard that compares with its last tick needs this to tell a true start.
   */
  readonly isRechecked: boolean;
  /** Milliseconds since the mission began, without its pauses. Base deadlines on this. */
  readonly now: number;
  /** The executor's names for numbers. */
  readonly enums: ReadonlyMap<string, number>;
  /** Gives the reason for a FAILURE: `return fail('jammed', 'The drawer is stuck.')`. */
  fail(code: string, message: string, details?: Readonly<Record<string, unknown>>): 'FAILURE';
  /** @internal Fails because a script gave this answer. The reason is put into words only when someone asks. */
  refuse(this: object, script: Script, answer: boolean): 'FAILURE';
  /** Asks for a tick when `now` has reached this time. A wish holds until the next tick, whatever causes it. */
  wakeAt(this: object, time: number): 'RUNNING';
  /** Asks for the next tick as soon as the event loop and other missions have had their turn. */
  wakeSoon(this: object): 'RUNNING';
  /** Asks for a tick at the next beat. A node that is RUNNING and waits for nothing else gets one unasked. */
  wakeOnBeat(this: object): 'RUNNING';
  /** Says that the node waits for a call of `wake()`, so that no beat is spent on it. */
  waitForWake(this: object): 'RUNNING';
  /** Causes a tick soon. Unlike the rest, this is for callbacks outside a tick. */
  wake(): void;
}

/** A node as its parent drives it. */
export interface Child extends NodeInfo {
  /** Whether it is RUNNING but has its result, which it gives when it is next ticked and all below it has stopped. */
  readonly hasResult: boolean;
  tick(): Status;
  /** Stops it if it is RUNNING, and makes it IDLE. */
  halt(): void;
}

/** A tree to run below a node. */
export interface Attachment {
  /** By default the mission's own. The trees of the mission and of the executor can be called from it. */
  readonly definition?: TreeDefinition;
  /** The ID of the tree to run. By default the definition's main tree. */
  readonly tree?: string;
  /** Keys for its own blackboard. */
  readonly blackboard?: Readonly<Record<string, unknown>>;
  /** Whether it sees the node's other keys, as with `_autoremap`. */
  readonly autoremap?: boolean;
}

/** What a node with children is given. */
export interface ControlContext<P extends Ports = Ports, State = undefined> extends TickContext<P, State> {
  readonly children: readonly Child[];
  /** Stops those that are RUNNING, and makes all IDLE. */
  haltChildren(this: object): void;
  /**
   * Returns SKIPPED and gives the node this status, by default the one it had before the tick. After a bare SKIPPED
   * it counts as RUNNING until its parent halts it, as most of BehaviorTree.CPP's controls do.
   */
  skip(this: object, status?: 'IDLE'): 'SKIPPED';
  /** Fails with a reason that was kept from a child, unless that is a condition's "no" and another child had an error. */
  failWith(this: object, failure: Failure | undefined): 'FAILURE';
  /**
   * Has the next run of a node below this one go on at the child with this index, or without one start afresh.
   * Sequences take the index. `Repeat` and the loops go on in the round that was cut short. Other nodes ignore it.
   */
  resumeAt(this: object, descendant: NodeInfo, index?: number): void;
  /** Builds a tree, such as a plan, and adds it to `children`. Throws an InputError if it has mistakes. */
  attach(this: object, attachment: Attachment): Child;
  /** Halts an attached tree and takes it out of `children`. */
  detach(this: object, child: Child): void;
}

/** What a decorator is given. */
export interface DecoratorContext<P extends Ports = Ports, State = undefined> extends ControlContext<P, State> {
  readonly child: Child;
}

/** What the body of an async action is given. Its functions may be taken out by destructuring. */
export interface ActionContext<P extends Ports = Ports, State = undefined> extends NodeContext<P, State> {
  /** Aborts, once, when the action is halted or paused. The action has stopped when its promise settles. */
  readonly signal: AbortSignal;
  /** A UUID for this attempt. It is in the journal before the body begins, so it can name a goal on a server. */
  readonly id: string;
  /** Waits on the mission's clock. Rejects when the signal aborts; to wait while stopping, use `clock.sleep`. */
  sleep(ms: number): Promise<void>;
  /** Declares real work, such as a planner or a file read. A virtual clock stands still until it has settled. */
  hold<T>(work: Promise<T>): Promise<T>;
  /** Has the journal store `state` as it is now, so that after a restart the action goes on from there. */
  saveState(): Promise<void>;
  /** Calls back with the new value after each tick in which the input's key was written, until the action ends. */
  follow<Name extends keyof Inputs<P> & string>(port: Name, onChange: (value: Inputs<P>[Name]) => void): void;
}
