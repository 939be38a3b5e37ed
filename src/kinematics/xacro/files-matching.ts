import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** The path itself, or with `*` or `?` in its last part the files that match, in order. */
export function filesMatching(path: string): string[] {
  const [folder, pattern] = [dirname(path), basename(path)];
  if (!/[*?]/.test(pattern) || !existsSync(folder)) return [path];
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && matches(pattern, name));
  return names.sort().map((name) => join(folder, name));
}

/** Keeps every place in the name that the pattern so far can end at, so no pattern takes long. */
function matches(pattern: string, name: string): boolean {
  let ends = [0];
  for (const sign of pattern) {
    if (ends.length === 0) return false;
    const [first] = ends;
    if (sign === '*') ends = Array.from({ length: name.length - first + 1 }, (_, i) => first + i);
    else ends = ends.filter((end) => end < name.length && (sign === '?' || name[end] === sign)).map((end) => end + 1);
  }
  return ends.includes(name.length);
}
