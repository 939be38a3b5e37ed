// Which standard plugin has which nodes, known without loading any. The build writes it: see ../write-plugin-index.ts.
import { readFileSync } from 'node:fs';
import { packageFile } from '../../platform/package-file.js';

/** By the name of each standard plugin, the types of its nodes and the names of its enums. */
export type PluginIndex = Readonly<Record<string, { readonly nodes: string[]; readonly enums: string[] }>>;

export const PLUGIN_INDEX_FILE = packageFile('dist/host/plugin-index.json');

let index: PluginIndex | undefined;

export function pluginIndex(): PluginIndex {
  index ??= JSON.parse(readFileSync(PLUGIN_INDEX_FILE, 'utf8')) as PluginIndex;
  return index;
}
