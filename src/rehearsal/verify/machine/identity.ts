import { Entry } from '../../../tree/blackboard.js';
import type { Place } from '../../../tree/controls/in-order.js';
import type { Failure } from '../../../tree/failure.js';
import { TreeNode } from '../../../tree/node.js';
import { NumericText } from '../../../tree/numeric-text.js';
import { Attempt } from '../../../tree/runtime/attempt.js';
import { Cleanup } from '../../../tree/runtime/cleanup.js';
import { Grace } from '../../../tree/runtime/grace.js';
import { MissionTime } from '../../../tree/runtime/mission-time.js';
import { Pacer } from '../../../tree/runtime/pacer.js';
import { Runtime } from '../../../tree/runtime/runtime.js';
import { Script } from '../../../tree/script/bind.js';
import { hasEnded } from '../../../tree/status.js';
import { isError } from '../../expectations/mission-monitors.js';
import { isDeadlocked } from '../../run/recorder.js';
import { LIMIT_PORTS } from '../../run/stillness.js';
import type { Digest } from './digest.js';
import { isFixture } from './image.js';
import type { Cell } from './keys.js';
import type { Machine } from './machine.js';
import { type OpenBehavior, OpenRun } from './open-behavior.js';
import type { SearchedNode } from './searched-node.js';

type Fields = Record<string, unknown>;

/** The fields of a runtime that never change. */
const FIXED = ['clock', 'blackboard', 'root', 'runRoot'];

/**
 * Every field of the engine's objects tells states apart, unless it is named here. So a new field can make a search
 * longer, but never wrong.
 */
const DECIDES_NOTHING = new Map<unknown, ReadonlySet<string>>([
  // The ending is taken in brief. The actions that are in flight or in their grace are reached through their nodes.
  [
    Runtime,
    new Set(['settings', 'observer', 'builder', 'ticks', 'ending', 'cleanupFailures', 'inFlight', 'graces', ...FIXED]),
  ],
  // Its wishes are taken in brief. The rest is about a clock that a search does not move.
  [
    Pacer,
    new Set([
      'waits',
      'soon',
      'beat',
      'deadline',
      'timer',
      'timerDueAt',
      'lastTickAt',
      'ticksAtOnce',
      'clock',
      'beatMs',
      'tick',
      'fire',
    ]),
  ],
  [MissionTime, new Set(['startedAt', 'pausedFor', 'clock'])],
  // The inputs of a stand-in decide only what it claims.
  [OpenRun, new Set(['start', 'way', 'traced', 'spec', 'behavior'])],
  [Attempt, new Set(['id', 'start', 'written'])],
  [Grace, new Set(['timer'])],
  [Cleanup, new Set(['lastTick'])],
]);

const Tag = { none: 0, number: 1, text: 2, node: 3, again: 4, list: 5, object: 6, end: 7, other: 8, truth: 9 } as const;

const isFailure = (value: unknown): value is Failure =>
  typeof value === 'object' &&
  value !== null &&
  value.constructor === Object &&
  'position' in value &&
  'code' in value &&
  'node' in value;

function isData(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null || Array.isArray(value)) return true;
  return [Map, Set, Date, Error, NumericText].some((type) => value instanceof type) || ArrayBuffer.isView(value);
}

/** Feeds a digest with all that decides what a runtime will do, and with as little else as it can. */
export class Identity {
  private digest!: Digest;
  private readonly seen = new Map<object, number>();
  private readonly names = new Map<unknown, number>();
  private readonly keysByType = new Map<unknown, readonly string[]>();
  /** The node whose state is being read, and whether that is one of a user's. */
  private owner: SearchedNode | undefined;
  private isUsersData = false;

  constructor(private readonly machine: Machine) {}

  ofRuntime(digest: Digest, isInTick: boolean): void {
    const { nodes, keys, recorder } = this.machine;
    this.digest = digest;
    this.seen.clear();
    const { runtime } = nodes[0].node;
    for (const searched of nodes) {
      this.owner = searched;
      this.ofNode(searched, isInTick);
      if (searched.isSubject) this.ofSubject(searched, recorder.deeds, isInTick);
    }
    this.owner = undefined;
    this.instance(runtime);
    this.value(runtime.settings.claims);
    const { ending } = runtime;
    digest.text(ending?.status ?? '');
    digest.flag(ending?.status === 'FAILED' && isError(ending.failure));
    this.isUsersData = true;
    for (const cell of keys.cells) if (cell.matters) this.ofCell(cell);
    this.isUsersData = false;
  }

  /** For a value that no node owns. */
  of(value: unknown): void {
    this.value(value);
  }

  private ofCell(cell: Cell): void {
    const { value, unknownFrom, decides, isNeeded } = cell;
    if (value === undefined ? !decides : cell.isInterchangeable) this.digest.flag(isNeeded && value !== undefined);
    else {
      this.digest.word(unknownFrom ? Tag.other : Tag.end);
      this.value(value);
    }
  }

  private ofNode(searched: SearchedNode, isInTick: boolean): void {
    const { digest } = this;
    const { node, way, run, isUnderWay, isAsync } = searched;
    const { status, outcome, activity, stoppers, state } = node;
    const isRunning = status === 'RUNNING';
    const mayBeTickedAgain = hasEnded(status) && !searched.isInOrderChild;
    const isShown = node.shown === status || (node.shown === 'SKIPPED' && status === 'IDLE');
    const flags =
      (node.busy ? 1 : 0) |
      (isUnderWay ? 2 : 0) |
      (isShown ? 4 : 0) |
      (isAsync && (isRunning || mayBeTickedAgain) ? 8 : 0) |
      (isAsync && searched.lastResult === 'reported' && (isRunning || mayBeTickedAgain) ? 16 : 0) |
      (way && mayBeTickedAgain && (node.behavior as OpenBehavior).keepsResult ? 32 : 0) |
      (searched.wokenIn >= 0 && searched.wokenIn === node.runtime.ticks ? 64 : 0) |
      (outcome === 'FAILURE' && isDeadlocked(node) ? 128 : 0);
    digest.word(
      flags | (status.charCodeAt(1) << 8) | ((outcome?.charCodeAt(1) ?? 0) << 16) | (isRunning ? 1 << 24 : 0),
    );
    if (way && isRunning) digest.word(way.id);
    if (state !== undefined) this.ofState(searched);
    if (activity ?? stoppers ?? run) {
      digest.word(run?.way.id ?? 0);
      for (const each of [activity, stoppers, run]) this.value(each);
      if (isInTick && activity instanceof Cleanup)
        digest.flag((activity as unknown as Fields).lastTick === node.runtime.ticks);
    }
    // A halt may look at the inputs as the last tick read them.
    if (isRunning && node.binding && (!way || way.pace === 'real')) this.usersData(node.inputs);
    if (this.machine.isPastRead) {
      digest.word(node.weight);
      this.value(node.blamedFailure);
    }
  }

  private ofState({ node, profile, isInOrder }: SearchedNode): void {
    const state = node.state as Fields;
    if (isInOrder) {
      const { index, skipped } = node.state as Place;
      this.digest.word(index);
      this.digest.word(skipped);
      return;
    }
    if (!profile.isBuiltin) {
      this.usersData(state);
      return;
    }
    const { inputs, binding, type } = node;
    const limit = LIMIT_PORTS.get(type);
    if (limit !== undefined && !this.machine.isPastRead) {
      // Only a control of a user's makes a loop go on in the round that was cut short.
      if (inputs[limit] !== -1 || binding) this.value(state.rounds);
    } else if (inputs.entry instanceof Entry) {
      this.digest.flag(state.seen === inputs.entry.version);
      this.value(state.admitted);
    } else this.fields(state);
  }

  /** What decides whether its next answer is left out as a repeat. */
  private ofSubject(searched: SearchedNode, deeds: number, isInTick: boolean): void {
    const { node, lastTick, lastDeeds, lastResult, hasStarted, endedAtOnce, isStopping } = searched;
    const age = node.runtime.ticks - lastTick;
    this.digest.word((hasStarted ? 1 : 0) | (endedAtOnce && hasEnded(node.status) ? 2 : 0) | (isStopping ? 4 : 0));
    if (age > (isInTick ? 1 : 0) || lastTick < 0) this.digest.word(-1);
    else {
      this.digest.word(2 * age + (lastDeeds === deeds ? 1 : 0));
      this.value(lastResult);
    }
  }

  private usersData(value: unknown): void {
    this.isUsersData = true;
    this.value(value);
    this.isUsersData = false;
  }

  private value(value: unknown): void {
    const { digest } = this;
    if (value === undefined) digest.word(Tag.none);
    else if (typeof value === 'number') {
      digest.word(Tag.number);
      digest.number(value);
    } else if (typeof value === 'string') {
      digest.word(Tag.text);
      digest.text(value);
    } else if (typeof value === 'boolean') digest.word(Tag.truth + Number(value));
    else if (typeof value === 'object' && value !== null) this.object(value);
    else if (typeof value === 'function' && !this.isUsersData) digest.word(Tag.other);
    else if (typeof value === 'function' || typeof value === 'symbol') this.opaque(value);
    else this.named(Tag.other, value);
  }

  private object(value: object): void {
    const { digest, seen } = this;
    if (value instanceof TreeNode) {
      digest.word(Tag.node);
      digest.word(value.uid);
    } else if (seen.has(value)) {
      digest.word(Tag.again);
      digest.word(seen.get(value) as number);
    } else if (value instanceof Script) this.value(value.source);
    else if (value instanceof Error) this.value(value.message);
    else if (isFixture(value)) this.named(Tag.other, value);
    else if (isFailure(value) && (this.owner || !this.isUsersData))
      this.value(
        this.machine.isPastRead || this.isUsersData ? `${value.code} ${value.node} ${value.message}` : undefined,
      );
    else if (this.isUsersData && !isData(value)) this.opaque(value);
    else if (value instanceof Date) this.value(value.getTime());
    else {
      seen.set(value, seen.size);
      if (Symbol.iterator in value) {
        this.named(Tag.list, value.constructor);
        for (const item of value as Iterable<unknown>) this.value(item);
        digest.word(Tag.end);
      } else if (value.constructor === Object || !value.constructor) this.fields(value);
      else this.instance(value);
    }
  }

  private fields(object: object): void {
    const dropsFailures = !this.machine.isPastRead && !this.isUsersData;
    this.digest.word(Tag.object);
    for (const key in object) {
      const field = (object as Fields)[key];
      if ((field === undefined && !this.isUsersData) || (dropsFailures && isFailure(field))) continue;
      this.named(Tag.text, key);
      this.value(field);
    }
    this.digest.word(Tag.end);
  }

  /** All instances of one of the engine's classes have the same fields. */
  private instance(object: object): void {
    const type = object.constructor;
    let keys = this.keysByType.get(type);
    if (!keys) {
      keys = Object.keys(object).filter((key) => !DECIDES_NOTHING.get(type)?.has(key));
      this.keysByType.set(type, keys);
    }
    this.named(Tag.object, type);
    for (const key of keys) this.value((object as Fields)[key]);
  }

  /** On a blackboard, a function or an instance is taken to stay as it is. In a node's state, it is there to change. */
  private opaque(value: unknown): void {
    if (this.owner?.isCustom) {
      this.machine.gaps.add(
        this.owner.node,
        'keeps a function or an instance of a class in its state. Keep plain data there.',
      );
      this.digest.word(Tag.other);
    } else this.named(Tag.other, value);
  }

  private named(tag: number, thing: unknown): void {
    const name = this.names.get(thing) ?? this.names.size;
    if (name === this.names.size) this.names.set(thing, name);
    this.digest.word((name << 4) | tag);
  }
}
