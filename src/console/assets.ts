import { readFile } from 'node:fs/promises';
import { packageFile } from '../platform/package-file.js';

/** All the files that are ever served. A request's path only picks from this table. */
const ASSETS = new Map([
  ['/', ['index.html', 'text/html']],
  ['/app.js', ['app.js', 'text/javascript']],
  ['/app.css', ['app.css', 'text/css']],
  ['/icon.svg', ['icon.svg', 'image/svg+xml']],
]);

const texts = new Map<string, string>();

export async function assetAt(path: string): Promise<Response | undefined> {
  const [file, type] = ASSETS.get(path) ?? [];
  if (!file) return undefined;
  if (!texts.has(file)) texts.set(file, await readFile(packageFile(`dist/console/web/${file}`), 'utf8'));
  return new Response(texts.get(file), { headers: { 'Content-Type': `${type}; charset=utf-8` } });
}
