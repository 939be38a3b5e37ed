import type { Plugin, Vocabulary } from '../mission/plugin.js';
import { loadNodeModule, type NodeModule } from './node-module.js';
import { type StandardPluginOptions, standardPlugins } from './standard-plugins.js';

export interface WiringOptions extends StandardPluginOptions {
  /** Files that bring the user's nodes and plugins. */
  readonly nodeModules?: readonly string[];
}

/** The nodes and plugins of an executor, as `createExecutor` and `catalogOf` take them. */
export interface Wiring extends Vocabulary {
  readonly plugins: readonly Plugin[];
}

/** The standard plugins and what the user's modules bring. A user's plugin replaces the standard one of its name. */
export async function wire(options: WiringOptions = {}): Promise<Wiring> {
  const modules: NodeModule[] = [];
  for (const file of options.nodeModules ?? []) modules.push(await loadNodeModule(file));
  const plugins = [...(await standardPlugins(options)), ...modules.flatMap((module) => module.plugins)];
  const nodes = modules.flatMap((module) => module.nodes);
  return {
    plugins: [...new Map(plugins.map((plugin) => [plugin.name, plugin])).values()],
    nodes: [...new Map(nodes.map((node) => [node.type, node])).values()],
    enums: Object.assign({}, ...modules.map((module) => module.enums)),
  };
}
