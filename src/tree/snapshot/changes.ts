import { Entry, entriesOf } from '../blackboard.js';
import { builtinName } from '../builtins.js';
import { jsonSoon, type Soon } from '../later.js';
import type { TreeNode } from '../node.js';
import { ActionRun } from '../runtime/action-run.js';
import type { Runtime } from '../runtime/runtime.js';
import { ChangeSet } from './change-set.js';
import { MISSION_PART, referenceTo, splitSnapshot } from './join.js';
import type { MissionSnapshot } from './snapshot.js';
import type { KeepOnce } from './stored-value.js';
import { keyPart, missionPart, nodePart, type Surroundings, treePart } from './take.js';

/** A part of a snapshot as JSON, which for a long list is written later. Undefined deletes the part. */
export type Change = [part: string, json: Soon<string> | undefined];

/**
 * The keys whose objects a node may have changed in place, which no count of writes shows. An async action's are looked
 * at when it has ended. So that a long list is not gone through at each of its items, a node that goes on running, or
 * that reads only a part of a key, is taken to change only what it was handed unconverted.
 */
function keysWithinReach(node: TreeNode): readonly Entry[] {
  const goesOn = node.status === 'RUNNING' && node.outcome === undefined;
  if (node.activity instanceof ActionRun || (goesOn && builtinName(node.nodeType))) return [];
  return node.blueprint.ports.flatMap(({ name, key }) => {
    const source = key === undefined ? undefined : node.blackboard.source(key);
    if (typeof source?.value !== 'object') return [];
    return node.inputs[name] === source.value || (!goesOn && source instanceof Entry) ? entriesOf(source) : [];
  });
}

/** Tells a journal which parts of a mission's snapshot differ from those that it was given before. */
export class Changes {
  private readonly touched = new ChangeSet();
  /** Each part as the journal has it. */
  private readonly texts = new Map<string, Soon<string>>();
  /** The unchanging values, each with the name of its own part and the number of parts that refer to it. */
  private readonly constants = new Map<object, { readonly part: string; users: number }>();
  private readonly constantsOf = new Map<string, Set<object>>();
  private plugins = new Map<string, unknown>();
  private readonly reported = new Set<string>();
  private readonly found: Change[] = [];
  private lastConstant = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly onOmission: (omission: string) => void,
  ) {
    this.touched.add(runtime.root);
    runtime.changes = this.touched;
    runtime.observe(true);
  }

  take(around: Surroundings): Change[] {
    const { touched } = this;
    for (const node of touched.nodes) this.takeNode(node);
    for (const entry of touched.keys) {
      const isGone = touched.isGone(entry.scope);
      this.put(`key/${entry.scope.uid}/${entry.key}`, (keepOnce) => (isGone ? undefined : keyPart(entry, keepOnce)));
    }
    for (const root of touched.trees)
      this.put(`tree/${root.uid}`, () => (touched.isGone(root) ? undefined : treePart(root)));
    touched.keys.clear();
    touched.trees.clear();
    this.takePlugins(new Map(around.plugins));
    this.put(MISSION_PART, (keepOnce) => missionPart(this.runtime, around, keepOnce));
    return this.found.splice(0);
  }

  /** The changes that lead to the last snapshot of a suspended mission, whose nodes have been halted since. */
  takeLast(snapshot: MissionSnapshot): Change[] {
    const parts = new Map(splitSnapshot(snapshot));
    for (const part of new Set([...this.texts.keys(), ...parts.keys()])) this.putText(part, parts.get(part));
    this.report(snapshot.omitted);
    return this.found.splice(0);
  }

  private takeNode(node: TreeNode): void {
    const { touched } = this;
    const isGone = touched.isGone(node);
    this.put(`node/${node.uid}`, (keepOnce) => (isGone ? undefined : nodePart(node, keepOnce)));
    for (const entry of keysWithinReach(node)) touched.keys.add(entry);
    // A node that is under way can change without a change of its status.
    if (isGone || (node.status !== 'RUNNING' && !node.activity && !node.outcome)) touched.nodes.delete(node);
  }

  private takePlugins(plugins: Map<string, unknown>): void {
    for (const name of new Set([...this.plugins.keys(), ...plugins.keys()])) {
      const saved = plugins.get(name);
      const isSame = saved === this.plugins.get(name) && Object.isFrozen(saved);
      if (!isSame) this.putText(`plugin/${name}`, JSON.stringify(saved));
    }
    this.plugins = plugins;
  }

  private put(part: string, make: (keepOnce: KeepOnce) => { readonly omitted?: readonly string[] } | undefined): void {
    const data = this.withConstants(part, make);
    this.putText(part, JSON.stringify(data));
    this.report(data?.omitted);
  }

  /** Makes a part's data. Each constant in it becomes a part of its own, which lasts while any part refers to it. */
  private withConstants<Data>(part: string, make: (keepOnce: KeepOnce) => Data): Data {
    const used = new Set<object>();
    const data = make((value, store) => {
      let constant = this.constants.get(value);
      if (!constant) {
        constant = { part: `value/${++this.lastConstant}`, users: 0 };
        this.putText(constant.part, jsonSoon(this.withConstants(constant.part, store)));
        this.constants.set(value, constant);
      }
      if (!used.has(value)) constant.users++;
      used.add(value);
      return referenceTo(constant.part);
    });
    this.releaseConstantsOf(part);
    if (used.size > 0) this.constantsOf.set(part, used);
    return data;
  }

  private releaseConstantsOf(part: string): void {
    for (const value of this.constantsOf.get(part) ?? []) {
      const constant = this.constants.get(value);
      if (!constant || --constant.users > 0) continue;
      this.constants.delete(value);
      this.putText(constant.part, undefined);
      this.releaseConstantsOf(constant.part);
    }
    this.constantsOf.delete(part);
  }

  private putText(part: string, json: Soon<string> | undefined): void {
    if (this.texts.get(part) === json) return;
    if (json === undefined) this.texts.delete(part);
    else this.texts.set(part, json);
    this.found.push([part, json]);
  }

  private report(omitted: readonly string[] = []): void {
    for (const omission of omitted.filter((each) => !this.reported.has(each))) {
      this.reported.add(omission);
      this.onOmission(omission);
    }
  }
}
