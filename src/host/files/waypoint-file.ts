import { dirname, resolve } from 'node:path';
import { parseBoolean } from '../../text/boolean.js';
import { type Diagnostic, InputError, type Place, warningAt } from '../../text/diagnostic.js';
import { attributeOf, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';

/** Most missions have no waypoint file, and need not wait for the code that reads one. */
const readWaypoints = async (file: string) => (await import('../../navigation/read-files.js')).readWaypoints(file);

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
    goals: `json:${JSON.stringify(await readWaypoints(file))}`,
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

function namedWaypointFiles({ trees }: TreeDefinition): { path: string; namedAt: Place }[] {
  return trees
    .flatMap(({ root }) => nodesOf(root))
    .flatMap((node) => {
      const file = node.type === 'FollowWaypoints' ? attributeOf(node, 'file') : undefined;
      if (!file?.value || referencedKey(file.value, 'file') !== undefined) return [];
      return [{ path: resolve(dirname(node.position.file), file.value), namedAt: file.position }];
    });
}

/** Reads the waypoint files that a mission names, so that a bad one is refused before anything moves. */
export async function checkWaypointFiles(definition: TreeDefinition): Promise<void> {
  for (const { path } of namedWaypointFiles(definition)) await readWaypoints(path);
}

/** The mistakes in one waypoint file. */
export async function waypointProblems(file: string): Promise<readonly Diagnostic[]> {
  try {
    await readWaypoints(file);
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}

/** The mistakes in the waypoint files that a mission names. One that is absent may yet be written before the run. */
export async function namedWaypointProblems(definition: TreeDefinition): Promise<Diagnostic[]> {
  const problems: Diagnostic[] = [];
  for (const { path, namedAt } of namedWaypointFiles(definition)) {
    const absent = `There is no waypoint file ${path}. Its path is relative to the mission file.`;
    for (const problem of await waypointProblems(path)) {
      problems.push(problem.code === 'file-not-found' ? warningAt(namedAt, problem.code, absent) : problem);
    }
  }
  return problems;
}

/** Whether the mission may ask before a waypoint. */
export function asksQuestions({ trees }: TreeDefinition): boolean {
  return trees
    .flatMap(({ root }) => nodesOf(root))
    .some(
      (node) => node.type === 'FollowWaypoints' && parseBoolean(attributeOf(node, 'confirm')?.value ?? '0') !== false,
    );
}
