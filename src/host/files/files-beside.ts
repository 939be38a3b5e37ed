// The files that a mission takes from its own folder when no setting names others.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ifThere = (file: string): string | undefined => (existsSync(file) ? file : undefined);

/** `NAME.ending` beside the mission `NAME.xml`, if it is there. */
export function namedAfter(mission: string, ending: string): string | undefined {
  return ifThere(`${mission.replace(/\.\w+$/, '')}.${ending}`);
}

/** A file that all missions of a folder share, if it is there. */
export function inFolderOf(mission: string, name: string): string | undefined {
  return ifThere(mission) && ifThere(join(dirname(mission), name));
}

export function databaseBeside(mission: string, hasTasks: boolean): string | undefined {
  return namedAfter(mission, 'data.yaml') ?? (hasTasks ? inFolderOf(mission, 'data.yaml') : undefined);
}
