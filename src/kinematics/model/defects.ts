import { type Diagnostic, errorAt, InputError } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import type { Joint, Link, Robot } from './robot.js';

/** The motion of a joint that has none. */
export const HELD = {
  type: 'fixed',
  axis: { x: 1, y: 0, z: 0 },
  lower: 0,
  upper: 0,
  velocity: 0,
  acceleration: 0,
  mimic: undefined,
} as const;

/** The problem that a reader of one part has thrown. */
export function defectOf(error: unknown): Diagnostic {
  if (error instanceof InputError) return error.diagnostics[0];
  throw error;
}

/** A joint's defect is only a warning until a chain passes through it. */
export function refuseDefects(parts: readonly Joint[]): void {
  const defects = new Set(parts.flatMap(({ defect }) => defect ?? []));
  throwProblems([...defects]);
}

/** An error for each link whose collision shape is not wholly known. Such a link never counts as empty. */
export function unreadShapes({ links }: Robot): Diagnostic[] {
  return links.flatMap((link) => {
    const cause = link.defect ?? unopenedMesh(link);
    if (!cause) return [];
    const advice = `Or give "${link.name}" shapes of your own; an empty list of them leaves it unchecked.`;
    return errorAt(cause, cause.code, `${cause.message} ${advice}`);
  });
}

function unopenedMesh({ name, meshes: [mesh], place }: Link): Diagnostic | undefined {
  return (
    mesh && errorAt(place, 'mesh-not-read', `The mesh ${mesh.filename} of "${name}" has not been read. Use readUrdf.`)
  );
}
