import { PackageFinder } from '../../platform/package-finder.js';
import { serveJob } from '../../platform/worker.js';
import { errorAt } from '../../text/diagnostic.js';
import { fromPose } from '../transform.js';
import { defectOf } from './defects.js';
import { fitCapsules } from './fit-capsules.js';
import { readMesh } from './read-mesh.js';
import type { Link, MeshReference } from './robot.js';

export interface MeshJob {
  readonly links: readonly Link[];
  /** The robot's file, which relative paths begin at. */
  readonly file: string;
  readonly packages?: Readonly<Record<string, string>>;
}

/** Gives each link with shapes in place of its meshes. One whose mesh cannot be used keeps it, and has a defect. */
serveJob(async ({ links, file, packages }: MeshJob) => {
  const finder = new PackageFinder(packages);
  const fitted: Link[] = [];
  for (const link of links) {
    const [shapes, meshes] = [[...link.shapes], [] as MeshReference[]];
    let { defect } = link;
    for (const mesh of link.meshes) {
      const { filename, scale, pose } = mesh;
      try {
        // A package is looked for from the file that names it, which an include may have brought from elsewhere.
        const corners = await readMesh(
          finder.find(filename, file) ?? finder.find(filename, link.place.file) ?? finder.resolve(filename, file),
        );
        const factors = [scale.x, scale.y, scale.z];
        shapes.push(
          ...fitCapsules(
            corners.map((value, i) => value * factors[i % 3]),
            fromPose(pose),
          ),
        );
      } catch (error) {
        const { code, message } = defectOf(error);
        const kind = ['file-not-found', 'unknown-package'].includes(code) ? 'mesh-not-found' : code;
        defect ??= errorAt(link.place, kind, `The mesh ${filename} of "${link.name}" cannot be used. ${message}`);
        meshes.push(mesh);
      }
    }
    fitted.push({ ...link, shapes, meshes, defect });
  }
  return fitted;
});
