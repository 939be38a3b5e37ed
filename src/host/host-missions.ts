import { basename, extname } from 'node:path';
import { type ReadMissionOptions, readMission, readMissionText } from '../platform/read-mission.js';
import { tasksNeeded } from '../recovery/tasks/parse-tasks.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { formatMission } from '../xml/format-mission.js';
import { findMissionSources } from './files/mission-sources.js';
import { isTaskFile, readTasks } from './files/task-file.js';
import type { HostSettings } from './host-settings.js';

/** A mission as the library takes it. */
export interface NamedMission {
  readonly name: string;
  readonly definition: TreeDefinition;
  readonly xml: string;
}

/** What a file gives to the library: a mission under the file's name, or each task, or only `tree`, under its own. */
export async function namedMissionsOf(file: string, options: ReadMissionOptions): Promise<NamedMission[]> {
  if (!isTaskFile(file)) {
    const definition = await readMission(file, options);
    return [{ name: basename(file, extname(file)), definition, xml: readMissionText(file) }];
  }
  const all = await readTasks(file, options);
  return (all.mainTree ? [all.mainTree] : all.trees.map(({ id }) => id)).map((name) => {
    const needed = tasksNeeded({ ...all, mainTree: name });
    const definition = { ...all, mainTree: name, trees: all.trees.filter(({ id }) => needed.has(id)) };
    return { name, definition, xml: formatMission(definition) };
  });
}

/** The missions of the files and folders that a host's `missions` names. Throws an InputError. */
export async function readHostMissions({ missions = [], subtrees }: HostSettings): Promise<NamedMission[]> {
  const found = new Map<string, NamedMission>();
  for (const file of new Set(missions.flatMap(findMissionSources))) {
    for (const mission of await namedMissionsOf(file, { subtrees })) {
      const { name, definition } = mission;
      if (definition.trees.length === 0) continue;
      const other = found.get(name)?.definition.file;
      if (other)
        throw InputError.at({ file }, 'duplicate-mission', `${other} has a mission "${name}" too. Rename one.`);
      found.set(name, mission);
    }
  }
  return [...found.values()];
}
