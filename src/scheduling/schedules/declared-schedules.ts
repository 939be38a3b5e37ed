// How the entries of a host's file meet what people have changed since.
import { createHash } from 'node:crypto';
import type { Schedule } from './schedule.js';
import type { ScheduleDeclaration } from './storage.js';

/** An entry of the file. `stated` is its key `enabled`, if it has that. */
export interface FileEntry {
  readonly schedule: Schedule;
  readonly stated: boolean | undefined;
}

/** What a reading of the file changes. */
export interface Declaring {
  readonly put: Schedule[];
  readonly remove: string[];
  readonly declarations: Map<string, ScheduleDeclaration | undefined>;
}

const versions = new WeakMap<Schedule, string>();

/** The same for the same settings. */
export function scheduleVersion(schedule: Schedule): string {
  const version = versions.get(schedule) ?? createHash('sha256').update(JSON.stringify(schedule)).digest('base64');
  versions.set(schedule, version);
  return version;
}

function hasOtherEnabled({ stated }: FileEntry, { enabled }: ScheduleDeclaration): boolean {
  // Format 1 did not note the key.
  return enabled === undefined ? stated === false : enabled !== (stated ?? null);
}

/**
 * An entry is applied when it is new or has changed, so a person's edit or delete holds until then. Whether the schedule
 * is enabled holds until that key changes.
 */
export function declaring(
  entries: readonly FileEntry[],
  file: string,
  declared: ReadonlyMap<string, ScheduleDeclaration>,
  current: (id: string) => Schedule | undefined,
): Declaring {
  const ids = new Set(entries.map(({ schedule }) => schedule.id));
  const gone = [...declared.keys()].filter((id) => !ids.has(id));
  const declarations: Declaring['declarations'] = new Map(gone.map((id) => [id, undefined]));
  const put: Schedule[] = [];
  for (const entry of entries) {
    const { schedule, stated } = entry;
    const [before, now] = [declared.get(schedule.id), current(schedule.id)];
    const declaration = {
      digest: scheduleVersion(schedule),
      file,
      enabled: stated ?? null,
      missions: schedule.missions,
    };
    if (JSON.stringify(before) !== JSON.stringify(declaration)) declarations.set(schedule.id, declaration);
    const setsEnabled = !before || hasOtherEnabled(entry, before) || !now || now.missions.length === 0;
    if (before?.digest !== declaration.digest) put.push(setsEnabled ? schedule : { ...schedule, enabled: now.enabled });
    else if (now && hasOtherEnabled(entry, before)) put.push({ ...now, enabled: schedule.enabled });
  }
  return { put, remove: gone.filter((id) => current(id)), declarations };
}
