import { basename, extname } from 'node:path';
import { readMission, readMissionText } from '../platform/read-mission.js';
import { findMissionFiles } from '../platform/read-mission-folder.js';
import type { Library } from '../store/library.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { Host } from './host.js';
import type { HostSettings } from './host-file.js';

/** Saves the files that `missions` names into the library, each under its own name. If one has a mistake, none is saved. */
export async function importMissions(library: Library, { missions = [], subtrees }: HostSettings): Promise<void> {
  const found = new Map<string, { definition: TreeDefinition; xml: string }>();
  for (const file of new Set(missions.flatMap(findMissionFiles))) {
    const definition = await readMission(file, { subtrees });
    if (definition.trees.length === 0) continue;
    const name = basename(file, extname(file));
    const other = found.get(name)?.definition.file;
    if (other)
      throw InputError.at({ file }, 'duplicate-mission', `${other} would be called "${name}" too. Rename one.`);
    found.set(name, { definition, xml: readMissionText(file) });
  }
  for (const [name, mission] of found) library.save(name, mission);
}

/** Says at the start, and not when a schedule needs it, which mission of the library no executor can run. */
export function warnOfUnfitMissions(host: Host): void {
  const { library } = host.store;
  for (const { name } of library.list()) {
    const mistakes = host.executors.flatMap(({ executor }) => {
      try {
        executor.prepare(executor.adapt(library.need(name).definition, undefined), undefined);
        return [];
      } catch (error) {
        return messageOf(error);
      }
    });
    if (mistakes.length === host.executors.length) host.log('warning', `"${name}" cannot run: ${mistakes[0]}`);
  }
}
