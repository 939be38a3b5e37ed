import { InputError } from '../../text/diagnostic.js';
import { ActionError, type Failure, Fault } from '../failure.js';
import { LostValue } from '../lost-value.js';
import type { TreeNode } from '../node.js';
import type { Ending } from '../runtime/observer.js';
import type { Runtime } from '../runtime/runtime.js';
import { Section } from '../runtime/section.js';
import { Stopper } from '../runtime/stopper.js';
import { walk } from '../walk.js';
import type { LeftoverAction, MissionSnapshot, SavedMission, SavedNode } from './snapshot.js';
import { restoreValue } from './stored-value.js';
import { upgradeSnapshot } from './upgrade.js';

function refuse(snapshot: MissionSnapshot, code: string, message: string): InputError {
  return InputError.at({ file: `mission ${snapshot.id}` }, code, message);
}

/** The engine's part of a snapshot. Throws an InputError for a format that this version does not know. */
export function savedMission(snapshot: MissionSnapshot): SavedMission {
  return upgradeSnapshot(snapshot).state as SavedMission;
}

export function leftoversOf({ inFlight }: SavedMission): LeftoverAction[] {
  return inFlight.map(({ id, type, path, inputs }) => ({
    id,
    type,
    path,
    inputs: restoreValue(inputs) as Record<string, unknown>,
  }));
}

/** The snapshot once its leftovers have been canceled. */
export function withoutLeftovers(snapshot: MissionSnapshot): MissionSnapshot {
  return { ...upgradeSnapshot(snapshot), state: { ...savedMission(snapshot), inFlight: [] } };
}

function restoreNode(node: TreeNode, saved: SavedNode): void {
  for (const [key, value, version] of saved.keys ?? []) {
    const entry = Object.assign(node.blackboard.entry(key), { value: restoreValue(value), version });
    if (entry.value instanceof LostValue) entry.lost = entry.value;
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

/** For a node that is halted or ends before it is ticked again. An async action has stored its own inputs. */
function recallInputs(node: TreeNode): void {
  if (node.kind === 'action' && node.nodeType.timing === 'async') return;
  try {
    node.readInputs();
  } catch {
    // A key that could not be stored is a fault only for a node that runs with it.
  }
}

/** Throws if the node cannot go on as it stood. An action needs no state for that, since it fails or is repeatable. */
function goOn(node: TreeNode, { activity, given = {} }: SavedNode, omitted: readonly string[]): void {
  if (node.status === 'RUNNING') recallInputs(node);
  if (activity !== undefined) node.behavior.restore?.(node, restoreValue(activity), restoreValue(given) as never);
  if (node.status !== 'RUNNING' || node.children.length === 0) return;
  const loss = omitted.find((omission) => omission.startsWith(`the state of ${node.path} holds`));
  if (loss) throw new ActionError('lost-value', `Its place was lost in the restart, since ${loss}.`);
}

/** Takes the locks back and goes on, or else takes none. */
function reenter(snapshot: MissionSnapshot, sections: readonly Section[], next: () => void): void {
  const held: Section[] = [];
  try {
    for (const section of sections) {
      const refusal = section.reenter();
      if (refusal) throw refuse(snapshot, refusal.code, `It cannot go on yet: ${refusal.message}`);
      held.push(section);
    }
    next();
  } catch (error) {
    for (const section of held) section.node.runtime.settings.claims.release(section);
    throw error;
  }
}

/**
 * Brings a runtime that was just built, from the same definition, to where the snapshot stood. `restorePlugins` is
 * called once nothing else can refuse the snapshot, and before any node acts. After a throw, no lock is held.
 * Gives the ending that is due, if the mission was stopping or one of its nodes cannot go on.
 */
export function restoreSnapshot(
  runtime: Runtime,
  snapshot: MissionSnapshot,
  restorePlugins: () => void,
): Ending | undefined {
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
  const faults: Failure[] = [];
  for (const node of nodes.values()) {
    const saved = savedNodes.get(node.uid);
    try {
      if (saved) goOn(node, saved, snapshot.omitted);
    } catch (error) {
      faults.push(Fault.of(node, error).failure);
    }
    if (node.activity instanceof Section && node.activity.entered) sections.push(node.activity);
  }
  const lingering = mission.lingering.map(({ uid, resources }) => new Section(nodes.get(uid) as TreeNode, resources));
  const outermostFirst = [...sections, ...lingering].sort((a, b) => a.node.uid - b.node.uid);
  // Nothing more begins after an unknown outcome, and its locks may be blocked.
  reenter(snapshot, mission.frozen ? [] : outermostFirst, restorePlugins);
  runtime.settings.claims.unreserve(snapshot.id);
  const stoppers = [...nodes.values()].flatMap((node) => [...(node.stoppers ?? [])]);
  for (const section of lingering) {
    const below = stoppers.filter(({ node }) => node.isBelow(section.node));
    Stopper.afterAll(below, () => runtime.settings.claims.release(section));
  }

  runtime.cleanupFailures = (restoreValue(mission.cleanupFailures) ?? []) as Failure[];
  runtime.frozen = mission.frozen;
  return (
    (restoreValue(mission.ending) as Ending | undefined) ?? (faults[0] && { status: 'FAILED', failure: faults[0] })
  );
}
