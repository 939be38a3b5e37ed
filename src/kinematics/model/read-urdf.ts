import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { readBytes, readText } from '../../platform/read-file.js';
import { type Diagnostic, InputError, warningAt } from '../../text/diagnostic.js';
import { fromPose } from '../transform.js';
import { fitCapsules } from './fit-capsules.js';
import { listNames } from './lookup.js';
import type { Link, MeshReference, Robot, Shape } from './robot.js';
import { readStl } from './stl.js';
import { parseUrdf } from './urdf.js';

const MAX_URDF_BYTES = 32_000_000;
const MAX_MESH_BYTES = 64_000_000;

/** Where the meshes of a URDF are. */
export interface ReadUrdfOptions {
  /**
   * The folder of each package that a `package://` address names. Other packages are looked for in the folders above
   * the URDF, and then under AMENT_PREFIX_PATH.
   */
  readonly packages?: Readonly<Record<string, string>>;
}

/** Reads a URDF file, and opens no mesh. */
export function readBareUrdfSync(path: string): Robot {
  return parseUrdf(readText(path, { maxBytes: MAX_URDF_BYTES }), { file: path });
}

/**
 * Reads a URDF file, and fits capsules to its STL collision meshes. A mesh that cannot be used is a warning.
 *
 * @throws InputError with the line of each fault in the URDF.
 */
export async function readUrdf(path: string, options: ReadUrdfOptions = {}): Promise<Robot> {
  return readUrdfSync(path, options);
}

export function readUrdfSync(path: string, options: ReadUrdfOptions): Robot {
  return withFittedMeshes(readBareUrdfSync(path), options);
}

/** A robot in which capsules stand for each STL mesh that could be read. */
export function withFittedMeshes(robot: Robot, { packages = {} }: ReadUrdfOptions): Robot {
  const folder = dirname(resolve(robot.file));
  const warnings: Diagnostic[] = [];
  const absent = new Set<string>();
  const fit = (mesh: MeshReference, link: Link): Shape[] | undefined => {
    if (!/\.stl$/i.test(mesh.filename)) return undefined;
    const path = candidatesFor(mesh.filename, folder, packages).find((candidate) => existsSync(candidate));
    if (!path) return void absent.add(mesh.filename);
    try {
      const scale = [mesh.scale.x, mesh.scale.y, mesh.scale.z];
      const corners = readStl(readBytes(path, { maxBytes: MAX_MESH_BYTES }), path);
      return fitCapsules(
        corners.map((value, i) => value * scale[i % 3]),
        fromPose(mesh.pose),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [{ code, message }] = error.diagnostics;
      return void warnings.push(
        warningAt(link.place, code, `The mesh ${path} of "${link.name}" is left out. ${message}`),
      );
    }
  };
  const links = robot.links.map((link) => {
    const fitted = link.meshes.map((mesh) => fit(mesh, link));
    const shapes = [...link.shapes, ...fitted.flatMap((capsules) => capsules ?? [])];
    return { ...link, shapes, meshes: link.meshes.filter((_, i) => !fitted[i]) };
  });
  if (absent.size > 0) {
    const message = `These meshes were not found: ${listNames([...absent])}. Give their folders in "packages".`;
    warnings.push(warningAt(robot, 'mesh-not-found', message));
  }
  return { ...robot, links, warnings: [...robot.warnings, ...warnings] };
}

function candidatesFor(filename: string, folder: string, packages: Readonly<Record<string, string>>): string[] {
  const address = /^(?:package:\/\/([^/]+)|(?:file:\/\/)?\$\(find ([^)]+)\))\/(.*)$/.exec(filename);
  if (!address) return [resolve(folder, filename.replace(/^file:\/\//, ''))];
  const [name, inside] = [address[1] ?? address[2], address[3]];
  if (Object.hasOwn(packages, name)) return [resolve(packages[name], inside)];
  const homes: string[] = [];
  for (let above = folder; above !== dirname(above); above = dirname(above)) {
    homes.push(basename(above) === name ? above : join(above, name));
  }
  for (const prefix of process.env.AMENT_PREFIX_PATH?.split(delimiter) ?? []) homes.push(join(prefix, 'share', name));
  return homes.map((home) => join(home, inside));
}
