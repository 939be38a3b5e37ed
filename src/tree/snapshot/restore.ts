import { InputError } from '../../text/diagnostic.js';
import type { Failure } from '../failure.js';
import type { TreeNode } from '../node.js';
import type { Ending } from '../runtime/observer.js';
import type { Runtime } from '../runtime/runtime.js';
import { Section } from '../runtime/section.js';
import { Stopper } from '../runtime/stopper.js';
import { walk } from '../walk.js';
import {
  type LeftoverAction,
  type MissionSnapshot,
  type SavedMission,
  type SavedNode,
  SNAPSHOT_FORMAT,
} from './snapshot.js';
import { restoreValue } from './stored-value.js';

function refuse(snapshot: MissionSnapshot, code: string, message: string): InputError {
  return InputError.at({ file: `mission ${snapshot.id}` }, code, message);
}

/** The engine's part of a snapshot. Throws an InputError for a format that this version does not know. */
export function savedMission(snapshot: MissionSnapshot): SavedMission {
  if (typeof snapshot?.format !== 'number') {
    throw new TypeError('This is not a snapshot. Give what mission.snapshot() gave, and parse it if it is JSON text.');
  }
  if (snapshot.format === SNAPSHOT_FORMAT) return snapshot.state as SavedMission;
  const message = `Its snapshot has format ${snapshot.format}, and this version reads ${SNAPSHOT_FORMAT}. Update missiontree.`;
  throw refuse(snapshot, 'newer-format', message);
}

export function leftoversOf({ inFlight }: SavedMission): LeftoverAction[] {
  return inFlight.map((action) => ({ ...action, inputs: restoreValue(action.inputs) as Record<string, unknown> }));
}

/** The snapshot once its leftovers have been canceled. */
export function withoutLeftovers(snapshot: MissionSnapshot): MissionSnapshot {
  return { ...snapshot, state: { ...savedMission(snapshot), inFlight: [] } };
}

function restoreNode(node: TreeNode, saved: SavedNode): void {
  for (const [key, value, version] of saved.keys ?? []) {
    Object.assign(node.blackboard.entry(key), { value: restoreValue(value), version });
  }
  for (const { uid, keys, ...attachment } of saved.attached ?? []) {
    node.runtime.builder.lastUid = uid - 1;
    node.attach({ ...attachment, blackboard: Object.fromEntries(keys.map((key) => [key, undefined])) });
  }
  node.status = saved.status;
  node.busy = saved.busy ?? false;
  node.outcome = saved.outcome;
  if (saved.blame) {
    const { failure, weight } = restoreValue(saved.blame) as { failure: Failure; weight: number };
    node.failWith(failure);
    node.weight = weight;
  }
  if (saved.state !== undefined) node.state = restoreValue(saved.state);
  // A snapshot from within a tick shows the action that took it before the tick has marked it RUNNING.
  if (node.children.length === 0 && (saved.outcome || saved.activity)) {
    node.status = 'RUNNING';
    for (let each: TreeNode | undefined = node; each?.status === 'RUNNING'; each = each.parent) each.busy = true;
  }
}

/** Lets listeners see the inputs of an action that ends without running again. An async one has stored its own. */
function recallInputs(node: TreeNode): void {
  if (node.nodeType.pure || node.nodeType.timing === 'async') return;
  try {
    node.readInputs();
  } catch {
    // A key that could not be stored is a fault only for a node that runs with it.
  }
}

/** Takes the locks back and goes on, or else takes none. */
function reenter(snapshot: MissionSnapshot, sections: readonly Section[], goOn: () => void): void {
  const held: Section[] = [];
  try {
    for (const section of sections) {
      const refusal = section.reenter();
      if (refusal) throw refuse(snapshot, refusal.code, `It cannot go on yet: ${refusal.message}`);
      held.push(section);
    }
    goOn();
  } catch (error) {
    for (const section of held) section.node.runtime.settings.claims.release(section);
    throw error;
  }
}

/**
 * Brings a runtime that was just built, from the same definition, to where the snapshot stood. `restorePlugins` is
 * called once nothing else can refuse the snapshot, and before any node acts. After a throw, no lock is held.
 */
export function restoreSnapshot(runtime: Runtime, snapshot: MissionSnapshot, restorePlugins: () => void): void {
  const mission = savedMission(snapshot);
  const savedNodes = new Map(mission.nodes.map((saved) => [saved.uid, saved]));
  const nodes = new Map<number, TreeNode>();
  runtime.time.restore(snapshot.elapsedMs, mission.activeMs);
  walk(runtime.root, (node) => {
    nodes.set(node.uid, node);
    const saved = savedNodes.get(node.uid);
    if (saved?.type === node.type) restoreNode(node, saved);
  });
  if (mission.nodes.some(({ uid, type }) => nodes.get(uid)?.type !== type)) {
    throw refuse(snapshot, 'other-definition', 'Its snapshot is of another tree. Give the definition that it ran.');
  }
  runtime.builder.lastUid = mission.lastUid;

  const sections: Section[] = [];
  for (const { uid, activity } of mission.nodes) {
    const node = nodes.get(uid) as TreeNode;
    if (node.status === 'RUNNING' && node.children.length === 0) recallInputs(node);
    if (activity !== undefined) node.behavior.restore?.(node, restoreValue(activity));
    if (node.activity instanceof Section && node.activity.entered) sections.push(node.activity);
  }
  const lingering = mission.lingering.map(({ uid, resources }) => new Section(nodes.get(uid) as TreeNode, resources));
  const outermostFirst = [...sections, ...lingering].sort((a, b) => a.node.uid - b.node.uid);
  reenter(snapshot, outermostFirst, restorePlugins);
  const stoppers = [...nodes.values()].flatMap((node) => [...(node.stoppers ?? [])]);
  for (const section of lingering) {
    const below = stoppers.filter(({ node }) => node.isBelow(section.node));
    Stopper.afterAll(below, () => runtime.settings.claims.release(section));
  }

  runtime.cleanupFailures = (restoreValue(mission.cleanupFailures) ?? []) as Failure[];
  runtime.frozen = mission.frozen;
  if (mission.ending) runtime.end(restoreValue(mission.ending) as Ending);
  else if (snapshot.paused) runtime.pause();
}
