import { existsSync, readdirSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { InputError } from '../text/diagnostic.js';
import { parseElements } from '../xml/parse-elements.js';
import { readText } from './read-file.js';

const LARGEST_MANIFEST = 1_000_000;

/**
 * The folder of a ROS package: where a sourced ROS has installed it, or else in the source tree around the file `from`,
 * as a folder above that file or beside one that is.
 */
export function findRosPackage(name: string, from: string): string | undefined {
  if (!/^[\w-]+$/.test(name)) return undefined;
  const installed = [
    ...pathsIn('AMENT_PREFIX_PATH').map((prefix) => join(prefix, 'share', name)),
    ...pathsIn('ROS_PACKAGE_PATH').map((folder) => (basename(folder) === name ? folder : join(folder, name))),
  ].find((folder) => existsSync(folder));
  if (installed) return installed;

  const above = foldersAbove(from);
  const own = above.find((folder) => packageNameOf(folder) !== undefined);
  const siblings = own ? subfoldersOf(join(own, '..')) : [];
  const candidates = [...above.flatMap((folder) => [folder, join(folder, name)]), ...siblings];
  return candidates.find((folder) => packageNameOf(folder) === name);
}

/** For a package copied without its manifest: the folder that holds both `from` and `path`, if it is no other package. */
export function guessRosPackage(path: string, from: string): string | undefined {
  const above = foldersAbove(from);
  if (above.some((folder) => packageNameOf(folder) !== undefined)) return undefined;
  return above.slice(0, path.split('/').length).find((folder) => existsSync(join(folder, path)));
}

function pathsIn(variable: string): string[] {
  return (process.env[variable] ?? '').split(delimiter).filter(Boolean);
}

/** Nearest first, and relative if the file's path is. */
export function foldersAbove(file: string): string[] {
  const folders = [dirname(file)];
  for (let folder = folders[0]; resolve(folder) !== resolve(folder, '..'); folders.push(folder))
    folder = join(folder, '..');
  return folders;
}

function subfoldersOf(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** The name of the ROS package in this folder, if there is one. */
export function packageNameOf(folder: string): string | undefined {
  const manifest = join(folder, 'package.xml');
  if (!existsSync(manifest)) return undefined;
  try {
    const { children } = parseElements(readText(manifest, { maxBytes: LARGEST_MANIFEST }), manifest);
    return children.find(({ tag }) => tag === 'name')?.text;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
