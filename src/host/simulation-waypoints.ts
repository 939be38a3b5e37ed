import { loadWaypoints } from '../navigation/load.js';
import { waypointPath } from '../navigation/nodes/follow-waypoints.js';
import { parseBoolean } from '../text/boolean.js';
import { attributeOf, nodesOf, type TreeDefinition } from '../tree/definition.js';
import { referencedKey } from '../tree/ports/reference.js';

/** The ports of `FollowWaypoints` that a command sets. */
export interface WaypointSettings {
  readonly onFailure?: string;
  readonly retries?: number;
  readonly confirm?: boolean;
}

export function isWaypointFile(file: string): boolean {
  return /\.(json|csv|tsv|txt|ya?ml)$/i.test(file);
}

/** A mission of one `FollowWaypoints`. It holds the poses themselves, so it can be stored and needs the file no more. */
export async function waypointMission(file: string, settings: WaypointSettings = {}): Promise<TreeDefinition> {
  const position = { file, line: 1, column: 1 };
  const ports = {
    goals: `json:${JSON.stringify(await loadWaypoints(file))}`,
    on_failure: settings.onFailure,
    retries: settings.retries,
    confirm: settings.confirm,
    reached: '{reached}',
    missed: '{missed}',
  };
  const attributes = Object.entries(ports)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ({ name, value: `${value}`, position }));
  const root = { type: 'FollowWaypoints', name: 'waypoints', attributes, children: [], position };
  return { file, mainTree: 'Waypoints', trees: [{ id: 'Waypoints', root, position }], models: [], warnings: [] };
}

/** Reads the waypoint files that a mission names, so that a bad one is refused before anything moves. */
export async function checkWaypointFiles({ trees }: TreeDefinition): Promise<void> {
  for (const node of trees.flatMap(({ root }) => nodesOf(root))) {
    const file = node.type === 'FollowWaypoints' ? attributeOf(node, 'file')?.value : undefined;
    if (file && referencedKey(file, 'file') === undefined) await loadWaypoints(waypointPath(file, node.position.file));
  }
}

/** Whether the mission may ask before a waypoint. */
export function asksQuestions({ trees }: TreeDefinition): boolean {
  return trees
    .flatMap(({ root }) => nodesOf(root))
    .some(
      (node) => node.type === 'FollowWaypoints' && parseBoolean(attributeOf(node, 'confirm')?.value ?? '0') !== false,
    );
}
