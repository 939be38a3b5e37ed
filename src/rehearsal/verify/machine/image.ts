import { Entry, Scope } from '../../../tree/blackboard.js';
import { Clock } from '../../../tree/clock.js';
import type { Place } from '../../../tree/controls/in-order.js';
import { TreeNode } from '../../../tree/node.js';
import { Attempt } from '../../../tree/runtime/attempt.js';
import { Runtime } from '../../../tree/runtime/runtime.js';
import { Script } from '../../../tree/script/bind.js';
import type { Cell } from './keys.js';
import { OpenBehavior, OpenRun } from './open-behavior.js';
import type { SearchedNode } from './searched-node.js';

type Fields = Record<string, unknown>;

/** The fields of a node that change while it runs. A test holds this against the class. */
interface NodeFields {
  code: number;
  previousCode: number;
  shown: unknown;
  busy: unknown;
  outcome: unknown;
  stoppers: unknown;
  activity: unknown;
  state: unknown;
  weight: unknown;
  reason: unknown;
  culprit: unknown;
  refusedBy: unknown;
  refusingAnswer: unknown;
}

const FIXTURES = [TreeNode, Runtime, Entry, Scope, Script, Clock, Error, OpenBehavior];
const fixtureTypes = new WeakMap<object, boolean>();

/** What lasts as long as the search, and either never changes or is saved by itself. */
export function isFixture(value: object): boolean {
  const type = Object.getPrototypeOf(value) ?? Object.prototype;
  let answer = fixtureTypes.get(type);
  if (answer === undefined) {
    answer = FIXTURES.some((fixture) => value instanceof fixture);
    fixtureTypes.set(type, answer);
  }
  return answer;
}

/** The fields of a runtime that do not lead to its state. */
const SURROUNDINGS = new Set(['settings', 'observer', 'builder']);

const SAME_THROUGH_A_RUN = new Set(['way', 'start', 'resources', 'claimed', 'written']);

interface Copy {
  readonly fields: Fields;
  readonly size: number;
}

const copyOf = (object: object): Copy => ({ fields: { ...object }, size: Object.keys(object).length });

function contentOf(object: object): unknown[] | number | Copy {
  if (Array.isArray(object) || object instanceof Set) return [...object];
  if (object instanceof Map) return [...object].flat();
  return object instanceof Date ? object.getTime() : copyOf(object);
}

function refill(object: object, content: unknown): void {
  if (Array.isArray(object)) {
    const items = content as unknown[];
    if (object.length !== items.length) object.length = items.length;
    for (let i = 0; i < items.length; i++) object[i] = items[i];
  } else if (object instanceof Set) {
    if (object.size > 0) object.clear();
    for (const item of content as unknown[]) object.add(item);
  } else if (object instanceof Map) {
    const items = content as unknown[];
    if (object.size > 0) object.clear();
    for (let i = 0; i < items.length; i += 2) object.set(items[i], items[i + 1]);
  } else if (object instanceof Date) {
    object.setTime(content as number);
  } else {
    const { fields, size } = content as Copy;
    let kept = 0;
    for (const key in object) {
      const now = (object as Fields)[key];
      if (fields[key] === undefined && !(key in fields)) delete (object as Fields)[key];
      else {
        kept++;
        if (!Object.is(now, fields[key])) (object as Fields)[key] = fields[key];
      }
    }
    if (kept < size) Object.assign(object, fields);
  }
}

/**
 * All that a runtime holds at one moment, to be put back into the very same objects. A snapshot will not do: it drops
 * what a restart loses, such as the actions that are stopping and the order of those that wait for a lock.
 */
export class Image {
  private readonly values: unknown[] = [];
  /** Each object that can change, followed by what it held. */
  private readonly objects: unknown[] = [];

  constructor(
    private readonly nodes: readonly SearchedNode[],
    cells: readonly Cell[],
  ) {
    const seen = new Set<object>();
    const { runtime } = nodes[0].node;
    this.objects.push(runtime, copyOf(runtime));
    for (const [name, value] of Object.entries(runtime)) if (!SURROUNDINGS.has(name)) this.keep(value, seen);
    this.keep(runtime.settings.claims, seen);
    for (const { node, run, isInOrder } of nodes) {
      const it = node as unknown as NodeFields;
      this.values.push(it.code, it.previousCode, it.shown, it.busy, it.outcome, it.stoppers, it.activity, it.state);
      this.values.push(it.weight, it.reason, it.culprit, it.refusedBy, it.refusingAnswer, run);
      if (isInOrder) this.values.push((it.state as Place).index, (it.state as Place).skipped);
      else if (it.state !== undefined) this.keep(it.state, seen);
      if (node.activity ?? node.stoppers ?? run)
        for (const it of [node.activity, node.stoppers, run]) this.keep(it, seen);
      if (node.binding && node.busy) this.keep(node.inputs, seen);
    }
    for (const { entry, value, unknownFrom } of cells) {
      this.values.push(value, entry.version, unknownFrom);
      this.keep(value, seen);
    }
  }

  /** Roughly, in bytes. */
  get size(): number {
    return 8 * this.values.length + 64 * this.objects.length;
  }

  /** A cell that is newer than the image is unset. */
  restore(cells: readonly Cell[]): void {
    const { values, objects } = this;
    let i = 0;
    for (const searched of this.nodes) {
      const it = searched.node as unknown as NodeFields;
      it.code = values[i++] as number;
      it.previousCode = values[i++] as number;
      it.shown = values[i++];
      it.busy = values[i++];
      it.outcome = values[i++];
      it.stoppers = values[i++];
      it.activity = values[i++];
      it.state = values[i++];
      it.weight = values[i++];
      it.reason = values[i++];
      it.culprit = values[i++];
      it.refusedBy = values[i++];
      it.refusingAnswer = values[i++];
      searched.run = values[i++] as OpenRun | undefined;
      if (searched.isInOrder) {
        const place = it.state as Place;
        place.index = values[i++] as number;
        place.skipped = values[i++] as number;
      }
      // A binding converts a value once for each count of writes, and those counts come again with other values.
      for (let { binding } = searched.node; binding; binding = binding.next) (binding as unknown as Fields).seen = -1;
    }
    for (const cell of cells) {
      cell.value = values[i++];
      cell.entry.version = (values[i++] as number | undefined) ?? 0;
      cell.unknownFrom = values[i++] as Cell['unknownFrom'];
    }
    for (let j = 0; j < objects.length; j += 2) refill(objects[j] as object, objects[j + 1]);
  }

  private keep(value: unknown, seen: Set<object>): void {
    if (typeof value !== 'object' || value === null || seen.has(value) || isFixture(value)) return;
    seen.add(value);
    const content = contentOf(value);
    if (!Object.isFrozen(value)) this.objects.push(value, content);
    if (Array.isArray(content)) for (const item of content) this.keep(item, seen);
    else if (typeof content === 'object') {
      const isRun = value instanceof OpenRun || value instanceof Attempt;
      for (const key in content.fields)
        if (!isRun || !SAME_THROUGH_A_RUN.has(key)) this.keep(content.fields[key], seen);
    }
  }
}
