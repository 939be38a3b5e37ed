// How the missions of a host's files meet its library.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Library, type LibraryEdit, versionOf } from '../store/library.js';
import { messageOf } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { NamedMission } from './host-missions.js';
import type { HostParts } from './host-parts.js';

/** Why no executor can run a mission, if none can. It is not compiled again for those that are known to compile it. */
function mistakeIn(definition: TreeDefinition, { executors }: HostParts, compiledBy: readonly string[] = []): unknown {
  let mistake: unknown;
  for (const { name, executor } of executors) {
    try {
      const adapted = executor.adapt(definition, undefined);
      if (!compiledBy.includes(name)) executor.prepare(adapted, undefined);
      return undefined;
    } catch (error) {
      mistake ??= error;
    }
  }
  return mistake;
}

/** A person's edit or delete holds until the file changes. */
function isOverridden(library: Library, mission: NamedMission): boolean {
  const declared = library.declarations.get(mission.name);
  return declared?.overridden === true && declared.version === versionOf(mission);
}

function saving(library: Library, { name, ...mission }: NamedMission): LibraryEdit {
  return library.saving(name, mission, mission.definition.file);
}

/**
 * Brings the files' missions into the library, and gives the names of those that changed. A file with a mistake never
 * replaces a mission that can run. At a reload it keeps all others out too, and this throws.
 */
export async function importMissions(
  host: HostParts,
  missions: Iterable<NamedMission & { readonly compiledBy?: readonly string[] }>,
  { isReload }: { readonly isReload: boolean },
): Promise<string[]> {
  const { library } = host.store;
  const taken: [NamedMission, LibraryEdit][] = [];
  const names = new Set<string>();
  for (const { compiledBy, ...mission } of missions) {
    names.add(mission.name);
    // Missions are running meanwhile.
    if (isReload) await nextTurn();
    if (isOverridden(library, mission)) continue;
    const edit = saving(library, mission);
    const old = library.get(mission.name);
    const mistake = edit.mission && (isReload || old) ? mistakeIn(mission.definition, host, compiledBy) : undefined;
    if (!mistake || (old && mistakeIn(old.definition, host))) taken.push([mission, edit]);
    else if (isReload) throw mistake;
    else host.log('error', `"${mission.name}" stays as it was. ${messageOf(mistake)}`);
  }
  // A person may have saved one meanwhile.
  const edits = taken.flatMap(([mission, edit]) => (isOverridden(library, mission) ? [] : edit));
  const replaced = edits.filter(({ name, mission }) => mission && library.declarations.get(name)?.overridden);
  const gone = [...library.declarations.keys()].filter((name) => !names.has(name));
  await host.clock.hold(library.edit([...edits, ...gone.map((name) => library.undeclaring(name))]));
  for (const { name, declaration } of replaced)
    host.log('warning', `${declaration?.file} has changed, and replaces the edit or delete of "${name}".`);
  return edits.flatMap(({ name, mission }) => (mission ? name : []));
}

/** For a command that has no executor to check them with: adds only the missions that the library has never had. */
export function addNewMissions(library: Library, missions: readonly NamedMission[]): void {
  const unknown = missions.filter(({ name }) => !library.get(name) && !library.declarations.has(name));
  library.editNow(unknown.map((mission) => saving(library, mission)));
}

/** Says at the start, and not when a schedule needs it, which mission of the library no executor can run. */
export function warnOfUnfitMissions(host: HostParts): void {
  const { library } = host.store;
  for (const { name } of library.list()) {
    const mistake = mistakeIn(library.need(name).definition, host);
    if (mistake) host.log('warning', `"${name}" cannot run: ${messageOf(mistake)}`);
  }
}
