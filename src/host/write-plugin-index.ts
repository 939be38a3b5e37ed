// The last step of the build. It asks the plugins themselves, so nobody keeps a list of their nodes.
import { writeFileSync } from 'node:fs';
import { catalogOf } from '../mission/catalog.js';
import type { Plugin } from '../mission/executor.js';
import { PLUGIN_INDEX_FILE, type PluginIndex } from './assembly/plugin-index.js';
import { STANDARD_PLUGINS } from './assembly/standard-plugins.js';
import { writeNodeTypes } from './write-node-types.js';

const index: Record<string, PluginIndex[string]> = {};
const all: Plugin[] = [];
for (const { name, load } of STANDARD_PLUGINS) {
  const maker = await (await load()).prepare({}, { trees: [] });
  const { plugins } = await maker.make();
  all.push(...plugins);
  index[name] = {
    nodes: plugins.flatMap(({ nodes = [] }) => nodes.map(({ type }) => type)),
    enums: plugins.flatMap(({ enums = {} }) => Object.keys(enums)),
  };
}
writeFileSync(PLUGIN_INDEX_FILE, JSON.stringify(index));
writeNodeTypes(catalogOf({ plugins: all }).nodes.values());
