import { existsSync, statSync } from 'node:fs';
import nodeModule from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Plugin } from '../../mission/plugin.js';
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

async function importFile(file: string): Promise<unknown> {
  const path = resolve(file);
  if (!existsSync(path)) throw InputError.at({ file }, 'file-not-found', 'There is no such module. Check the path.');
  if (!findsMissiontree(path)) nodeModule.register?.(packageFile('dist/host/own-package-hook.js'));
  try {
    return await import(urlOf(path));
  } catch (error) {
    const isTypeScript =
      (error as NodeJS.ErrnoException)?.code === 'ERR_UNKNOWN_FILE_EXTENSION' && /\.[cm]?ts$/.test(file);
    const advice = isTypeScript ? ' Compile it first, or install tsx and set NODE_OPTIONS="--import tsx".' : '';
    throw InputError.at({ file }, 'bad-module', `It cannot be loaded: ${messageOf(error)}.${advice}`);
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
