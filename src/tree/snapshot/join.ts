import type { MissionSnapshot, SavedAttachment, SavedKey, SavedMission, SavedNode } from './snapshot.js';
import type { StoredValue } from './stored-value.js';

export interface NodePart {
  readonly node: SavedNode;
  readonly omitted?: readonly string[];
}

export interface KeyPart {
  /** The uid of the top node of the key's tree. */
  readonly uid: number;
  readonly key: SavedKey;
  readonly omitted?: readonly string[];
}

export interface TreePart {
  readonly parentUid: number;
  readonly attached: SavedAttachment;
  readonly omitted?: undefined;
}

interface Parts {
  readonly mission: MissionSnapshot;
  readonly nodes: NodePart[];
  readonly keys: KeyPart[];
  readonly trees: TreePart[];
  readonly plugins: readonly (readonly [name: string, saved: unknown])[];
}

/** The name of the one part that every snapshot has. The others are `node/`, `key/`, `tree/`, `plugin/` and `value/`. */
export const MISSION_PART = 'mission';

/** Stands in a part for a value that is a part of its own. */
export function referenceTo(part: string): StoredValue {
  return { $: 'part', value: part };
}

const byText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** The order in which the parts come makes no difference. */
export function assemble({ mission, nodes, keys, trees, plugins }: Parts): MissionSnapshot {
  nodes.sort((a, b) => a.node.uid - b.node.uid);
  keys.sort((a, b) => a.uid - b.uid || byText(a.key[0], b.key[0]));
  trees.sort((a, b) => a.attached.uid - b.attached.uid);
  const byUid = new Map(
    nodes.map(({ node }) => [node.uid, node as { keys?: SavedKey[]; attached?: SavedAttachment[] }]),
  );
  for (const { uid, key } of keys) {
    const node = byUid.get(uid) ?? {};
    node.keys ??= [];
    node.keys.push(key);
  }
  for (const { parentUid, attached } of trees) {
    const node = byUid.get(parentUid) ?? {};
    node.attached ??= [];
    node.attached.push(attached);
  }
  return {
    ...mission,
    omitted: [...keys, ...nodes].flatMap(({ omitted = [] }) => omitted),
    ...(plugins.length > 0 && { plugins: Object.fromEntries(plugins) }),
    state: { ...(mission.state as SavedMission), nodes: nodes.map(({ node }) => node) },
  };
}

/** The snapshot that these parts, as `mission.takeChanges` has given them over time, make up. */
export function joinSnapshot(parts: Iterable<readonly [part: string, json: string]>): MissionSnapshot {
  const texts = new Map(parts);
  const textOf = (part: string): string => {
    const json = texts.get(part);
    if (json === undefined) throw new TypeError(`The snapshot lacks its part "${part}".`);
    return json;
  };
  if (texts.size === 1) return JSON.parse(textOf(MISSION_PART));
  const resolve = (_: string, field: { $?: unknown; value: string } | null): unknown =>
    field?.$ === 'part' ? parse(textOf(field.value)) : field;
  // A reviver makes a long path several times as slow to read.
  const parse = (json: string) => JSON.parse(json, json.includes('"$":"part"') ? resolve : undefined);
  const all = (kind: string) => [...texts].filter(([part]) => part.startsWith(kind));
  return assemble({
    mission: parse(textOf(MISSION_PART)),
    nodes: all('node/').map(([, json]) => parse(json)),
    keys: all('key/').map(([, json]) => parse(json)),
    trees: all('tree/').map(([, json]) => JSON.parse(json)),
    plugins: all('plugin/').map(([part, json]) => [part.slice('plugin/'.length), JSON.parse(json)]),
  });
}

/** Parts for a snapshot, of any format, that is at hand as a whole. They take the place of all earlier ones. */
export function splitSnapshot(snapshot: MissionSnapshot): [part: string, json: string][] {
  return [[MISSION_PART, JSON.stringify(snapshot)]];
}
