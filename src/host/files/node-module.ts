import { existsSync, readFileSync, statSync } from 'node:fs';
import nodeModule from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Plugin } from '../../mission/executor.js';
import { packageFile } from '../../platform/package-file.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { isNodeType, type NodeType } from '../../tree/node-type.js';

/** What a user's module brings. */
export interface NodeModule {
  readonly nodes: NodeType[];
  readonly plugins: Plugin[];
  readonly enums: Record<string, number>;
}

function isPlugin(value: object): value is Plugin {
  return 'name' in value && typeof value.name === 'string' && ['nodes', 'setup', 'trees'].some((key) => key in value);
}

function collect(value: unknown, into: NodeModule, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (isNodeType(value)) {
    if (!into.nodes.includes(value)) into.nodes.push(value);
  } else if (isPlugin(value)) {
    if (!into.plugins.includes(value)) into.plugins.push(value);
  } else if (depth > 0) {
    if ('enums' in value) Object.assign(into.enums, value.enums);
    for (const inner of Object.values(value)) collect(inner, into, depth - 1);
  }
}

function findsMissiontree(file: string): boolean {
  try {
    return Boolean(nodeModule.createRequire(file).resolve('missiontree/package.json'));
  } catch {
    return false;
  }
}

/** When each module had been changed last, as of its first import. */
const firstVersions = new Map<string, number>();

/** Node imports a URL once, so a file that has changed since gets another. What that file imports stays as it was. */
function urlOf(path: string): string {
  const { mtimeMs } = statSync(path);
  if (!firstVersions.has(path)) firstVersions.set(path, mtimeMs);
  return pathToFileURL(path).href + (firstVersions.get(path) === mtimeMs ? '' : `?changed=${mtimeMs}`);
}

const typeScriptModules = new Map<string, Promise<unknown>>();

/** Node 20 cannot run TypeScript, and later ones only a part of it. Types are removed, not checked. */
async function importTypeScript(path: string): Promise<unknown> {
  const { createJiti } = await import('jiti');
  const alias = findsMissiontree(path) ? {} : ownEntries();
  return createJiti(path, { alias, fsCache: false, moduleCache: false, interopDefault: false }).import(path);
}

/** The files of the running copy, by the names that they are imported with. */
function ownEntries(): Record<string, string> {
  const { exports } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const entries = Object.entries<string>(exports);
  return Object.fromEntries(
    entries.map(([name, file]) => [`missiontree${name.slice(1)}`, fileURLToPath(packageFile(file))]),
  );
}

async function importFile(file: string): Promise<unknown> {
  const path = resolve(file);
  if (!existsSync(path)) throw InputError.at({ file }, 'file-not-found', 'There is no such module. Check the path.');
  if (!findsMissiontree(path)) nodeModule.register?.(packageFile('dist/host/own-package-hook.js'));
  const url = urlOf(path);
  try {
    if (!/\.[cm]?ts$/.test(path)) return await import(url);
    if (!typeScriptModules.has(url)) typeScriptModules.set(url, importTypeScript(path));
    return await typeScriptModules.get(url);
  } catch (error) {
    typeScriptModules.delete(url);
    throw InputError.at(
      { file },
      'bad-module',
      `It cannot be loaded: ${messageOf(error)
        .trim()
        .replace(/\s*\n\s*/g, ' ')}.`,
    );
  }
}

/** Imports a module, and takes the nodes and plugins that it exports, alone or in lists, and its export `enums`. */
export async function loadNodeModule(file: string): Promise<NodeModule> {
  const module: NodeModule = { nodes: [], plugins: [], enums: {} };
  // The module, its default export, and a list in that.
  collect(await importFile(file), module, 3);
  if (module.nodes.length + module.plugins.length + Object.keys(module.enums).length > 0) return module;
  const message = "It exports no node or plugin. Export them like: export const Grasp = action('Grasp', { … }).";
  throw InputError.at({ file }, 'bad-module', message);
}
