import { readFileSync } from 'node:fs';

/**
 * A file that ships in the package, by its path from the package's root. The build puts this code two folders below the
 * root, as the source is, so the answer is the same from both.
 */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
}
