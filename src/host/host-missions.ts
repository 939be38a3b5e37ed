import { basename, extname } from 'node:path';
import { type ReadMissionOptions, readMission, readMissionText } from '../platform/read-mission.js';
import { formatTasks } from '../recovery/tasks/format-tasks.js';
import { tasksNeeded } from '../recovery/tasks/parse-tasks.js';
import type { Library } from '../store/library.js';
import { InputError, messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { findMissionSources } from './files/mission-sources.js';
import { isTaskFile, readTasks } from './files/task-file.js';
import type { HostParts } from './host-parts.js';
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
    return { name, definition, xml: formatTasks(definition) };
  });
}

/** Brings the files that a host's `missions` names into its library. */
export class MissionImporter {
  /** What each name was last given from a file. */
  private readonly imported = new Map<string, string>();

  constructor(
    private readonly library: Library,
    private readonly settings: HostSettings,
  ) {}

  /**
   * If one file has a mistake, none is saved. From the second time on it saves only those that have changed, so an edit
   * made in the library meanwhile stays.
   */
  async import(): Promise<void> {
    for (const { name, ...mission } of await this.read()) {
      const content = JSON.stringify(mission);
      if (this.imported.get(name) !== content) this.library.save(name, mission);
      this.imported.set(name, content);
    }
  }

  private async read(): Promise<NamedMission[]> {
    const { missions = [], subtrees } = this.settings;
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
}

/** Says at the start, and not when a schedule needs it, which mission of the library no executor can run. */
export function warnOfUnfitMissions(host: HostParts): void {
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
