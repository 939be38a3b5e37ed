import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { NodeInfo } from '../tree/context.js';
import type { NodeDefinition } from '../tree/definition.js';
import type { Executor } from './executor.js';
import type { Plugin } from './plugin.js';

/** The plugins of one executor that have been set up, in order. */
export class PluginStack {
  loaded: readonly Plugin[] = [];

  constructor(private readonly executor: Executor) {}

  async load(plugin: Plugin): Promise<void> {
    if (typeof plugin?.name !== 'string' || typeof plugin === 'function') {
      throw new TypeError('A plugin is an object with a name. If you passed a function such as navigation, call it.');
    }
    if (this.loaded.some(({ name }) => name === plugin.name))
      throw new Error(`The plugin ${plugin.name} is loaded already.`);
    await plugin.setup?.(this.executor);
    this.loaded = [...this.loaded, plugin];
  }

  /** The plugin of this name, if no mission that runs or waits has a node of it. */
  unused(name: string): Plugin {
    const refuse = (code: string, message: string) => InputError.at({ file: `plugin ${name}` }, code, message);
    const plugin = this.loaded.find((each) => each.name === name);
    if (!plugin)
      throw refuse(
        'unknown-plugin',
        `It is not loaded.${didYouMean(
          name,
          this.loaded.map((each) => each.name),
        )}`,
      );
    const types = new Set(plugin.nodes?.map(({ type }) => type));
    const isIn = (node: NodeInfo | NodeDefinition): boolean => types.has(node.type) || node.children.some(isIn);
    const user =
      this.executor.missions.find(({ root }) => isIn(root)) ??
      this.executor.queue.find(({ definition }) => definition.trees.some(({ root }) => isIn(root)));
    if (user)
      throw refuse('plugin-in-use', `The mission ${user.name} (${user.id}) uses it. Wait for its end, or cancel it.`);
    return plugin;
  }

  async unload(plugin: Plugin): Promise<void> {
    if (!this.loaded.includes(plugin)) return;
    this.loaded = this.loaded.filter((other) => other !== plugin);
    await plugin.teardown?.();
  }

  /** Tears all down, last first. One that throws does not keep the others up; what was thrown is returned. */
  async unloadAll(): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (const plugin of this.loaded.toReversed()) await this.unload(plugin).catch((error) => errors.push(error));
    return errors;
  }
}
