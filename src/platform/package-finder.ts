import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../text/diagnostic.js';
import { listFiles } from './read-mission-folder.js';
import { findRosPackage, foldersAbove, packageNameOf } from './read-mission-packages.js';

/** `$(find NAME)` stays in some URDFs, and is `package://NAME` where xacro did not find the package. */
const ADDRESS = /^(?:file:\/\/)?(?:package:\/\/([^/]+)|\$\(find ([^)]+)\))\/*(.*)$/s;

/** Finds the files that `package://` addresses and `$(find NAME)` name, in installed ROS packages and in source trees. */
export class PackageFinder {
  readonly #workspaces = new Map<string, Map<string | undefined, string>>();
  readonly #found = new Map<string, string | undefined>();

  /** @param given The folders of packages, which come before any that are found. */
  constructor(private readonly given: Readonly<Record<string, string>> = {}) {}

  /** A package's folder, as a path that holds from anywhere. */
  folderOf(name: string, from: string): string | undefined {
    const key = `${name}\0${from}`;
    if (!this.#found.has(key)) {
      const [folder] = this.#foldersOf(name, from);
      this.#found.set(key, folder && resolve(folder));
    }
    return this.#found.get(key);
  }

  /** The file that an address or a path names, seen from another file, if it is there. */
  find(address: string, from: string): string | undefined {
    const [, name = '', found = name, inside] = ADDRESS.exec(address) ?? [];
    if (inside === undefined) return [this.resolve(address, from)].find(existsSync);
    for (const folder of this.#foldersOf(found, from))
      if (existsSync(join(folder, inside))) return join(folder, inside);
    return undefined;
  }

  /**
   * The path that an address stands for. There may be no file.
   *
   * @throws InputError if its package is not found.
   */
  resolve(address: string, from: string): string {
    const [, name = '', found = name, inside] = ADDRESS.exec(address) ?? [];
    if (inside === undefined) {
      const path = address.replace(/^file:\/\//, '').replaceAll('\\', '/');
      return isAbsolute(path) ? path : join(dirname(from), path);
    }
    const folder = this.folderOf(found, from);
    if (folder !== undefined) return this.find(address, from) ?? join(folder, inside);
    const message = `The ROS package "${found}" was not found. Source its workspace, or give its folder in "packages".`;
    throw InputError.at({ file: address }, 'unknown-package', message);
  }

  /**
   * In order: the given folder; the file's own package; one that is installed, or lies beside that; one elsewhere in the
   * workspace's `src`; and for a package that was copied without its package.xml, a folder of its name.
   */
  *#foldersOf(name: string, from: string): Generator<string> {
    if (Object.hasOwn(this.given, name)) {
      yield this.given[name];
      return;
    }
    const above = foldersAbove(resolve(from));
    yield* above.filter((folder) => packageNameOf(folder) === name);
    yield* [findRosPackage(name, resolve(from)) ?? []].flat();
    const source = above.find((folder) => basename(folder) === 'src');
    if (source !== undefined) yield* [this.#packagesIn(source).get(name) ?? []].flat();
    yield* above.map((folder) => (basename(folder) === name ? folder : join(folder, name))).filter(existsSync);
  }

  #packagesIn(source: string): Map<string | undefined, string> {
    const known = this.#workspaces.get(source);
    if (known) return known;
    const folders = listFiles(source, /^package\.xml$/).map((manifest) => dirname(manifest));
    const packages = new Map(folders.map((folder) => [packageNameOf(folder), folder]));
    this.#workspaces.set(source, packages);
    return packages;
  }
}
