/** A snapshot is made of parts, each of which changes by itself. A journal stores those that have changed. */
import { messageOf } from '../../text/diagnostic.js';
import type { Entry } from '../blackboard.js';
import type { TreeNode } from '../node.js';
import { ActionRun } from '../runtime/action-run.js';
import type { Runtime } from '../runtime/runtime.js';
import { Section } from '../runtime/section.js';
import { walk } from '../walk.js';
import { isAsBuilt } from './change-set.js';
import { assemble, type KeyPart, type NodePart, type TreePart } from './join.js';
import { type MissionSnapshot, type SavedMission, SNAPSHOT_FORMAT } from './snapshot.js';
import {
  ifFrozenThroughout,
  type KeepOnce,
  lossIn,
  type StoredValue,
  storeFields,
  storeOrMark,
  storeValue,
} from './stored-value.js';

/** What a snapshot holds from outside the engine. */
export interface Surroundings extends Pick<MissionSnapshot, 'name'> {
  readonly pausedBy: readonly string[];
  readonly plugins: readonly (readonly [name: string, saved: unknown])[];
}

export function keyPart({ scope, key, value, lost, version }: Entry, keepOnce: KeepOnce): KeyPart | undefined {
  if (version === 0) return undefined;
  const stored = storeOrMark(lost ?? value, ifFrozenThroughout(keepOnce));
  const loss = lossIn(stored);
  return {
    uid: scope.uid,
    key: [key, stored, version],
    omitted: loss ? [`the key "${key}" holds ${loss}`] : undefined,
  };
}

export function treePart({ uid, parent, attachment }: TreeNode): TreePart | undefined {
  if (!parent || !attachment) return undefined;
  const { definition, tree, autoremap, blackboard = {} } = attachment;
  return { parentUid: parent.uid, attached: { uid, definition, tree, autoremap, keys: Object.keys(blackboard) } };
}

function blameOf({ blamedFailure, weight }: TreeNode): StoredValue | undefined {
  // What was thrown can be anything. The message stands for it.
  return blamedFailure && { failure: storeFields({ ...blamedFailure, error: undefined }), weight };
}

function givenTo({ activity, binding }: TreeNode, keepOnce: KeepOnce): StoredValue | undefined {
  if (!(activity instanceof ActionRun) || !binding) return undefined;
  const { given } = activity.start;
  return keepOnce(given, (within) =>
    Object.fromEntries(
      Object.entries(given).map(([port, value]) => [port, storeOrMark(value, ifFrozenThroughout(within))]),
    ),
  );
}

export function nodePart(node: TreeNode, keepOnce: KeepOnce): NodePart | undefined {
  if (isAsBuilt(node)) return undefined;
  const { uid, type, status, busy, outcome, activity } = node;
  const isResting = status === 'IDLE' && !outcome && !activity;
  const omitted: string[] = [];
  const omit = (field: string, holds: string) => omitted.push(`the ${field} of ${node.path} holds ${holds}`);
  let state: StoredValue | undefined;
  try {
    state = node.state === undefined ? undefined : storeValue(node.state, keepOnce);
  } catch (error) {
    omit('state', messageOf(error));
  }
  return {
    node: {
      ...{ uid, type, status, busy: busy || undefined, outcome, state },
      blame: isResting ? undefined : blameOf(node),
      activity: activity && storeFields(activity.save(), omit, keepOnce),
      given: givenTo(node, keepOnce),
    },
    omitted: omitted.length > 0 ? omitted : undefined,
  };
}

function withoutExtras<T extends object>(failure: T): T {
  return { ...failure, error: undefined, details: undefined };
}

/** The snapshot without its nodes, keys and plugins. */
export function missionPart(runtime: Runtime, around: Surroundings, keepOnce: KeepOnce): MissionSnapshot {
  const { settings, time, cleanupFailures } = runtime;
  // A suspension ends this process's run, and not the mission.
  const ending = runtime.phase === 'suspending' ? undefined : runtime.ending;
  const state: SavedMission = {
    ...{ tree: settings.tree, repeat: settings.repeat, urgent: settings.urgent },
    activeMs: time.active,
    lastUid: runtime.builder.lastUid,
    frozen: runtime.frozen && ending !== undefined,
    ending: ending && storeValue('failure' in ending ? { ...ending, failure: withoutExtras(ending.failure) } : ending),
    cleanupFailures: cleanupFailures.length > 0 ? storeValue(cleanupFailures.map(withoutExtras)) : undefined,
    nodes: [],
    inFlight: [...runtime.inFlight].map(({ node, id, claimed, start: { inputs } }) => ({
      ...{ id, type: node.type, path: node.path, claimed },
      inputs: keepOnce(inputs, (within) => storeFields(inputs, undefined, ifFrozenThroughout(within))),
    })),
    stopping: [...runtime.graces]
      .filter(({ node }) => node.nodeType.timing === 'polled' && !node.activity)
      .map(({ node: { type, path }, claimed }) => ({ type, path, claimed })),
    lingering: settings.claims
      .heldBy(runtime)
      .filter((claim) => claim instanceof Section && claim.node.activity !== claim)
      .map(({ node, resources }) => ({ uid: node.uid, resources })),
  };
  const { name, pausedBy } = around;
  const about = { format: SNAPSHOT_FORMAT, id: settings.id, name, elapsedMs: time.elapsed };
  return { ...about, paused: pausedBy.length > 0, pausedBy, omitted: [], state };
}

const inPlace: KeepOnce = (_, store) => store(inPlace);

/** It may be called between ticks, and within one from an action: every control keeps its state current. */
export function takeSnapshot(runtime: Runtime, around: Surroundings): MissionSnapshot {
  const nodes: NodePart[] = [];
  const keys: KeyPart[] = [];
  const trees: TreePart[] = [];
  const add = <Part>(list: Part[], part: Part | undefined) => part && list.push(part);
  walk(runtime.root, (node) => {
    add(nodes, nodePart(node, inPlace));
    add(trees, treePart(node));
    if (node.blackboard.uid === node.uid)
      for (const entry of node.blackboard.own.values()) add(keys, keyPart(entry, inPlace));
  });
  return assemble({ mission: missionPart(runtime, around, inPlace), nodes, keys, trees, plugins: around.plugins });
}
