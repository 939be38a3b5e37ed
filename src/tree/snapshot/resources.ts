import type { NodeType } from '../node-type.js';
import type { SavedSection } from '../runtime/section.js';
import type { SavedTickRun } from '../runtime/tick-run.js';
import { savedMission } from './restore.js';
import type { MissionSnapshot, SavedAttempt } from './snapshot.js';
import { restoreValue } from './stored-value.js';

/** What a mission was using when its snapshot was taken. */
export interface SnapshotResources {
  /** What its locks hold. */
  readonly locked: string[];
  /** The actions that were at work and are not known to have stopped, each with what it had claimed. */
  readonly cutOff: { readonly type: string; readonly path: string; readonly claimed: readonly string[] }[];
}

/** Format 1 did not store claims, so the action's type is asked, if it is known and can use the stored inputs. */
function claimsOf({ claimed, type, inputs }: SavedAttempt, types: readonly NodeType[]): readonly string[] {
  try {
    return claimed ?? types.findLast((each) => each.type === type)?.claims?.(restoreValue(inputs) as never) ?? [];
  } catch {
    return [];
  }
}

export function resourcesOf(snapshot: MissionSnapshot, types: readonly NodeType[] = []): SnapshotResources {
  const { nodes, lingering, inFlight, stopping = [] } = savedMission(snapshot);
  const locked = lingering.flatMap(({ resources }) => resources);
  const cutOff = inFlight.map((action) => ({ type: action.type, path: action.path, claimed: claimsOf(action, types) }));
  for (const { type, activity = {} } of nodes) {
    const { entered, resources = [], atWork } = activity as Partial<SavedSection & SavedTickRun>;
    if (entered) locked.push(...resources);
    if (atWork) cutOff.push({ type, ...atWork });
  }
  return { locked: [...new Set(locked)], cutOff: [...cutOff, ...stopping] };
}
