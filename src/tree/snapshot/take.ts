import { messageOf } from '../../text/diagnostic.js';
import type { TreeNode } from '../node.js';
import type { Runtime } from '../runtime/runtime.js';
import { Section } from '../runtime/section.js';
import { walk } from '../walk.js';
import { type MissionSnapshot, type SavedMission, type SavedNode, SNAPSHOT_FORMAT } from './snapshot.js';
import { type StoredValue, storeFields, storeValue } from './stored-value.js';

/** Stores values, and notes those that cannot be stored. */
class Keeper {
  readonly omitted: string[] = [];

  keep(value: unknown, what: () => string): StoredValue | undefined {
    try {
      return value === undefined ? undefined : storeValue(value);
    } catch (error) {
      this.omitted.push(`${what()} holds ${messageOf(error)}`);
      return undefined;
    }
  }

  activityOf(node: TreeNode): StoredValue | undefined {
    const omit = (field: string, holds: string) => this.omitted.push(`the ${field} of ${node.path} holds ${holds}`);
    return node.activity && storeFields(node.activity.save(), omit);
  }

  keysOf({ blackboard, parent }: TreeNode): SavedNode['keys'] {
    if (blackboard === parent?.blackboard) return undefined;
    const written = [...blackboard.own.values()].filter(({ version }) => version > 0);
    return written.map(({ key, value, version }) => [
      key,
      this.keep(value, () => `the key "${key}"`) ?? (value === null ? null : storeValue(undefined)),
      version,
    ]);
  }

  blameOf({ blamedFailure, weight }: TreeNode): StoredValue | undefined {
    if (!blamedFailure) return undefined;
    // What was thrown can be anything. The message stands for it.
    const failure = storeFields({ ...blamedFailure, error: undefined });
    return { failure, weight };
  }

  nodeOf(node: TreeNode): SavedNode | undefined {
    const { uid, type, status, busy, outcome, state } = node;
    const keys = this.keysOf(node);
    const attached = node.children.flatMap(({ uid, attachment }) => {
      if (!attachment) return [];
      const { definition, tree, autoremap, blackboard = {} } = attachment;
      return [{ uid, definition, tree, autoremap, keys: Object.keys(blackboard) }];
    });
    const resting = status === 'IDLE' && !outcome && !node.activity;
    if (resting && state === undefined && !keys && attached.length === 0) return undefined;
    return {
      ...{ uid, type, status, busy: busy || undefined, outcome, keys },
      blame: resting ? undefined : this.blameOf(node),
      state: this.keep(state, () => `the state of ${node.path}`),
      activity: this.activityOf(node),
      attached: attached.length > 0 ? attached : undefined,
    };
  }
}

/** It may be called between ticks, and within one from an action: every control keeps its state current. */
export function takeSnapshot(runtime: Runtime): MissionSnapshot {
  const { settings, time, ending, cleanupFailures } = runtime;
  const keeper = new Keeper();
  const nodes: SavedNode[] = [];
  walk(runtime.root, (node) => {
    const saved = keeper.nodeOf(node);
    if (saved) nodes.push(saved);
  });
  const state: SavedMission = {
    ...{ tree: settings.tree, repeat: settings.repeat, urgent: settings.urgent },
    activeMs: time.active,
    lastUid: runtime.builder.lastUid,
    frozen: runtime.frozen,
    ending: ending && storeValue('failure' in ending ? { ...ending, failure: withoutExtras(ending.failure) } : ending),
    cleanupFailures: cleanupFailures.length > 0 ? storeValue(cleanupFailures.map(withoutExtras)) : undefined,
    nodes,
    inFlight: [...runtime.inFlight].map(({ node, id, inputs }) => ({
      ...{ id, type: node.type, path: node.path },
      inputs: storeFields(inputs),
    })),
    lingering: settings.claims
      .heldBy(runtime)
      .filter((claim) => claim instanceof Section && claim.node.activity !== claim)
      .map(({ node, resources }) => ({ uid: node.uid, resources })),
  };
  const { omitted } = keeper;
  return { format: SNAPSHOT_FORMAT, id: settings.id, elapsedMs: time.elapsed, paused: runtime.paused, omitted, state };
}

function withoutExtras<T extends object>(failure: T): T {
  return { ...failure, error: undefined, details: undefined };
}

/**
 * Takes the snapshot of a mission that is about to be stopped for good. The function that it returns completes it
 * once the actions have stopped: they may have noted how far they came, and nothing of them is left over.
 */
export function takeLastSnapshot(runtime: Runtime): () => MissionSnapshot {
  const snapshot = takeSnapshot(runtime);
  const mission = snapshot.state as SavedMission;
  const attempts = [...runtime.inFlight];
  return () => {
    if (!runtime.ended || runtime.ending?.status === 'FAILED') return snapshot;
    mission.inFlight = [];
    for (const { node, state } of attempts) {
      const activity = mission.nodes.find(({ uid }) => uid === node.uid)?.activity;
      if (activity && node.nodeType.repeatable) Object.assign(activity, storeFields({ state }));
    }
    return snapshot;
  };
}
