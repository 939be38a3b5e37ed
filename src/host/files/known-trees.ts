import { resolve } from 'node:path';
import type { ReadMissionOptions } from '../../platform/read-mission.js';
import { formatPlace, InputError, type SourcePosition } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { findMissionSources, readMissionSource } from './mission-sources.js';
import type { ReadTasksOptions } from './task-file.js';

/** Reads the files and folders of the setting `trees`. Two trees of one ID would hide each other, and are refused. */
export async function readKnownTrees(
  paths: readonly string[],
  options: ReadMissionOptions & ReadTasksOptions,
): Promise<TreeDefinition[]> {
  const definitions: TreeDefinition[] = [];
  for (const file of paths.flatMap(findMissionSources)) definitions.push(await readMissionSource(file, options));
  const places = new Map<string, SourcePosition>();
  for (const { id, position } of definitions.flatMap((definition) => definition.trees)) {
    const first = places.get(id) ?? position;
    if (resolve(first.file) !== resolve(position.file)) {
      throw InputError.at(position, 'duplicate-tree', `The tree "${id}" is also at ${formatPlace(first)}. Rename one.`);
    }
    places.set(id, first);
  }
  return definitions;
}
