import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { XML_LIMITS } from '../xml/parse-elements.js';
import {
  type MissionFiles,
  type MissionInclude,
  type ParseMissionOptions,
  parseMission,
} from '../xml/parse-mission.js';
import { readText } from './read-file.js';
import { listXmlFiles } from './read-mission-folder.js';
import { findRosPackage, guessRosPackage } from './read-mission-packages.js';

/** A longer path that does not exist is not followed step by step. */
const LONGEST_PATH = 1024;

/** Where a mission's other files are. */
export interface MissionFilesOptions {
  /** Folders of trees that a mission may call by ID without including them. A later one overrides an earlier one's tree. */
  readonly subtrees?: readonly string[];
  /** The folder of each `ros_pkg`. Others are looked for in a sourced ROS, then around the including file. */
  readonly packages?: Readonly<Record<string, string>>;
  /**
   * For missions that come from a client: nothing outside these folders and `subtrees` is included, also not through
   * a link. The relative includes of a mission given as text are looked for in each, in turn.
   */
  readonly allowedFolders?: readonly string[];
}

/** How to read a mission file. */
export interface ReadMissionOptions extends MissionFilesOptions, Pick<ParseMissionOptions, 'format' | 'tree'> {}

/**
 * Reads a mission file or a Groot project, with all that it includes.
 *
 * @throws InputError with every fault in its structure.
 */
export async function readMission(path: string, options: ReadMissionOptions = {}): Promise<TreeDefinition> {
  const { format, tree } = options;
  return parseMission(readMissionText(path), { file: path, format, tree, files: missionFiles(options) });
}

export function readMissionText(path: string): string {
  return readText(path, { maxBytes: XML_LIMITS.characters });
}

/** The disk, as the `files` option of `parseMission` takes it. */
export function missionFiles({ subtrees = [], packages = {}, allowedFolders }: MissionFilesOptions = {}): MissionFiles {
  const folders = allowedFolders && [...allowedFolders, ...subtrees];
  const ranks = new Map<string, number>();
  const isAllowed = (file: string): boolean => folders?.some((folder) => holds(folder, file)) ?? true;

  function locate({ path: written, rosPackage }: MissionInclude, from: string): ReturnType<MissionFiles['locate']> {
    // Groot on Windows writes backslashes.
    const path = written.replaceAll('\\', '/');
    if (isAbsolute(path)) return { file: path };
    if (rosPackage === undefined) {
      const bases = folders && !(isAllowed(from) && existsSync(from)) ? folders : [dirname(from)];
      const candidates = bases.map((base) => join(base, path));
      return { file: candidates.find((file) => isAllowed(file) && existsSync(file)) ?? candidates[0] ?? path };
    }
    const known = Object.hasOwn(packages, rosPackage) ? packages[rosPackage] : findRosPackage(rosPackage, from);
    if (known !== undefined) return { file: join(known, path) };
    const absent = `The ROS package "${rosPackage}" is not installed here.`;
    if (folders) throw refusal(written);
    const guess = guessRosPackage(path, from);
    if (guess !== undefined) return { file: join(guess, path), warning: `${absent} "${guess}" is taken for it.` };
    throw InputError.at({ file: path }, 'unknown-package', `${absent} Source its workspace first.`);
  }

  return {
    locate(include, from) {
      const found = locate(include, from);
      if (isAllowed(found.file)) return found;
      throw refusal(include.path);
    },
    identify: realPathOf,
    read(file) {
      if (existsSync(file) && !statSync(file).isFile()) {
        throw InputError.at({ file }, 'not-a-file', 'It is a folder, a pipe or a device. Give the path of a file.');
      }
      return readMissionText(file);
    },
    subtrees() {
      const files = subtrees.flatMap((folder, rank) => listXmlFiles(folder).map((file) => ({ file, rank })));
      const each = new Map(files.filter(({ file }) => isAllowed(file)).map((it) => [realPathOf(it.file), it]));
      for (const { file, rank } of each.values()) ranks.set(file, rank);
      return [...each.values()].map(({ file }) => file);
    },
    rankOf: (file) => ranks.get(file) ?? 0,
  };
}

/** The same whether or not the file or its package exists, so that a client learns nothing of the rest of the disk. */
function refusal(file: string): InputError {
  return InputError.at({ file }, 'include-refused', "It is not in the folders that the executor's owner has allowed.");
}

/** Whether a path is within a folder, with every link followed. */
export function holds(folder: string, file: string): boolean {
  const path = relative(realPathOf(folder), realPathOf(file));
  return path.split(sep)[0] !== '..' && !isAbsolute(path);
}

/** With every link followed, as far as the path exists. */
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const parent = dirname(path);
    const isPlain = parent !== path && path.length < LONGEST_PATH;
    return isPlain ? join(realPathOf(parent), relative(parent, path)) : resolve(path);
  }
}
