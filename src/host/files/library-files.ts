import type { MissionLibrary } from '../../scheduling/schedules/mission-runner.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { namedMissionsOf } from '../host-missions.js';
import type { HostSettings } from '../host-settings.js';
import { findMissionSources } from './mission-sources.js';

/** A host's `missions` as a library, for a command that must not open its store. */
export async function readLibraryFiles({ missions = [], subtrees }: HostSettings): Promise<MissionLibrary> {
  const library = new Map<string, TreeDefinition>();
  for (const file of missions.flatMap(findMissionSources))
    for (const { name, definition } of await namedMissionsOf(file, { subtrees })) library.set(name, definition);
  return library;
}
