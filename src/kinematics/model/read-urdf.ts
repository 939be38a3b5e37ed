import { packageFile } from '../../platform/package-file.js';
import { runInWorker } from '../../platform/worker.js';
import { warningAt } from '../../text/diagnostic.js';
import { type ReadUrdfOptions, readDescription } from './description.js';
import type { MeshJob } from './mesh-job.js';
import type { Link, Robot } from './robot.js';
import { parseUrdf } from './urdf.js';

/** Reads a URDF or xacro file, and opens no mesh. */
export function readBareUrdf(path: string, options: ReadUrdfOptions = {}): Robot {
  const { text, file } = readDescription(path, options);
  return parseUrdf(text, { ...options, file });
}

/**
 * Reads a URDF or xacro file, by its path or as `package://NAME/PATH`, and fits shapes to its collision meshes. A mesh
 * that cannot be used is a warning here, and an error of any check for collisions.
 *
 * @throws InputError with the file and line of each fault in the description.
 */
export async function readUrdf(path: string, options: ReadUrdfOptions = {}): Promise<Robot> {
  return withFittedMeshes(readBareUrdf(path, options), options);
}

/** A robot in which capsules stand for each mesh that could be read. They are fitted on a thread of their own. */
export async function withFittedMeshes(robot: Robot, { packages }: ReadUrdfOptions): Promise<Robot> {
  const meshed = robot.links.filter(({ meshes }) => meshes.length > 0);
  if (meshed.length === 0) return robot;
  const job: MeshJob = { links: meshed, file: robot.file, packages };
  const fitted = await runInWorker<MeshJob, Link[]>(packageFile('dist/kinematics/model/mesh-job.js'), job);
  const byName = new Map(fitted.map((link) => [link.name, link]));
  const defects = fitted.flatMap(({ defect }, i) => (defect && !meshed[i].defect ? defect : []));
  return {
    ...robot,
    links: robot.links.map((link) => byName.get(link.name) ?? link),
    warnings: [...robot.warnings, ...defects.map((defect) => warningAt(defect, defect.code, defect.message))],
  };
}
