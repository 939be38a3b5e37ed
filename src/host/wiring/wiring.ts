import { basename, extname } from 'node:path';
import type { Plugin, Vocabulary } from '../../mission/plugin.js';
import { readRosNodes } from '../../ros/declared/read.js';
import type { RosNode } from '../../ros/ros-node.js';
import { loadNodeModule, type NodeModule } from '../files/node-module.js';
import { type StandardPluginOptions, standardPlugins } from './standard-plugins.js';

export interface WiringOptions extends StandardPluginOptions {
  /** Files that bring the user's nodes and plugins: modules, and YAML that declares nodes on ROS. */
  readonly nodeModules?: readonly string[];
}

/** The nodes and plugins of an executor, as `createExecutor` and `catalogOf` take them. */
export interface Wiring extends Vocabulary {
  readonly plugins: readonly Plugin[];
}

/** The standard plugins and what the user's modules bring. A user's plugin replaces the standard one of its name. */
export async function wire(options: WiringOptions = {}): Promise<Wiring> {
  return withStandardPlugins(await loadNodeModules(options.nodeModules, options.ros), options);
}

export async function withStandardPlugins(own: Partial<Wiring>, options: StandardPluginOptions): Promise<Wiring> {
  const plugins = [...(await standardPlugins(options)), ...(own.plugins ?? [])];
  const serve = <T extends Vocabulary>(vocabulary: T): T => options.recovery?.database?.serve(vocabulary) ?? vocabulary;
  return { ...serve(own), plugins: [...new Map(plugins.map((plugin) => [plugin.name, serve(plugin)])).values()] };
}

/** What the user's modules bring. Of two nodes with one name, the later is taken. */
export async function loadNodeModules(files: readonly string[] = [], ros?: RosNode): Promise<Wiring> {
  const modules: NodeModule[] = [];
  for (const file of files) {
    if (/\.(ya?ml|json)$/i.test(file))
      modules.push({ nodes: [], plugins: [await readRosNodes(file, { ros })], enums: {} });
    else modules.push(await loadNodeModule(file));
  }
  const nodes = modules.flatMap((module) => module.nodes);
  return {
    plugins: modules.flatMap((module) => module.plugins),
    nodes: [...new Map(nodes.map((node) => [node.type, node])).values()],
    enums: Object.assign({}, ...modules.map((module) => module.enums)),
  };
}

/** What one module brings, as plugins. Its loose nodes and enums are a plugin that has the name of the file. */
export async function loadPlugins(file: string, ros?: RosNode): Promise<Plugin[]> {
  const { plugins, nodes = [], enums = {} } = await loadNodeModules([file], ros);
  const hasLooseParts = nodes.length + Object.keys(enums).length > 0;
  return [...plugins, ...(hasLooseParts ? [{ name: basename(file, extname(file)), nodes, enums }] : [])];
}
