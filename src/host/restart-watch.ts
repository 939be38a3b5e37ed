import { statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { HostSettings } from './host-settings.js';

/** A reload reads the files of these anew, or writes to them. */
const NOT_READ_ONCE = /^(store|missions|subtrees|schedules|log|executors\.[^.]+\.log)(\.|$)/;

/** Each value by its dotted key, such as `executors.floor.map`. A list is one value. */
function flatten(value: unknown, key = ''): [string, unknown][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return value === undefined ? [] : [[key, value]];
  const inner = Object.entries(value).flatMap(([name, each]) => flatten(each, key ? `${key}.${name}` : name));
  // A robot or an executor with no settings counts too.
  return inner.length === 0 && key.includes('.') ? [[key, {}]] : inner;
}

function versionOf(file: string): string | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() ? `${stats.mtimeMs} ${stats.size}` : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Notes what a host starts with. The function that it gives is called with the settings as they are now. It names what has
 * changed since and takes effect only at a restart: settings by their keys, and files that are read once by their paths.
 */
export function watchForRestart(started: HostSettings): (now?: HostSettings) => string[] {
  const before = new Map(flatten(started));
  const files = [...before]
    .filter(([key]) => !NOT_READ_ONCE.test(key))
    .flatMap(([, value]) => [value].flat().filter((each) => typeof each === 'string'));
  const versions = new Map(files.map((file) => [file, versionOf(file)]));
  return (now = started) => {
    const after = new Map(flatten(now));
    const keys = new Set([...before.keys(), ...after.keys()]);
    return [
      // `resume` matters only at a start, and a flag may have set it.
      ...[...keys].filter((key) => key !== 'resume' && !isDeepStrictEqual(before.get(key), after.get(key))),
      ...[...versions].filter(([file, version]) => version && versionOf(file) !== version).map(([file]) => file),
    ];
  };
}
