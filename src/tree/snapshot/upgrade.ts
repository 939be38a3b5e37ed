import { InputError } from '../../text/diagnostic.js';
import { LostValue } from '../lost-value.js';
import { type MissionSnapshot, type SavedKey, type SavedMission, type SavedNode, SNAPSHOT_FORMAT } from './snapshot.js';
import { restoreValue, type StoredValue, storeValue } from './stored-value.js';

type Current = MissionSnapshot & { readonly pausedBy: readonly string[] };

/** Format 1 stored a key that was lost as unset, and said so only in `omitted`. */
function markLoss([key, value, version]: SavedKey, omitted: readonly string[]): SavedKey {
  const prefix = `the key "${key}" holds `;
  const omission = omitted.find((each) => each.startsWith(prefix));
  if (!omission || restoreValue(value) !== undefined) return [key, value, version];
  return [key, storeValue(new LostValue(omission.slice(prefix.length))), version];
}

/**
 * In format 1 an async action kept its converted inputs, one that works within the tick kept an empty record, and a
 * cleanup left it to its node's state how the work before it had ended.
 */
function upgradeActivity({ activity, state, type, uid }: SavedNode): Pick<SavedNode, 'activity' | 'given'> {
  if (activity === undefined) return {};
  const { inputs, ...rest } = activity as Record<string, StoredValue>;
  if ('limitMs' in rest) return { activity: { ...rest, after: state ?? {} } };
  if (Object.keys(rest).length > 0) return { activity: rest, given: inputs };
  return { activity: { begun: true, atWork: { path: `${type}::${uid}`, claimed: [] } } };
}

function fromFormat1({ place, ...snapshot }: MissionSnapshot & { place?: { yielded: boolean } }): Current {
  const { paused, omitted } = snapshot;
  const mission = snapshot.state as SavedMission;
  const owner = place?.yielded ? 'urgent' : 'person';
  const nodes = mission.nodes.map((node) => ({
    ...node,
    ...upgradeActivity(node),
    keys: node.keys?.map((key) => markLoss(key, omitted)),
  }));
  return { ...snapshot, format: 2, pausedBy: paused ? [owner] : [], state: { ...mission, nodes } };
}

/** The snapshot in today's format. Throws an InputError for a format that this version does not know. */
export function upgradeSnapshot(snapshot: MissionSnapshot): Current {
  if (typeof snapshot?.format !== 'number') {
    throw new TypeError('This is not a snapshot. Give what mission.snapshot() gave, and parse it if it is JSON text.');
  }
  if (snapshot.format === SNAPSHOT_FORMAT) return snapshot as Current;
  if (snapshot.format === 1) return fromFormat1(snapshot);
  const message = `Its snapshot has format ${snapshot.format}, and this version reads ${SNAPSHOT_FORMAT}. Update missiontree.`;
  throw InputError.at({ file: `mission ${snapshot.id}` }, 'newer-format', message);
}
