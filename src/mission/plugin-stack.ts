import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { NodeInfo } from '../tree/context.js';
import type { NodeDefinition, TreeDefinition } from '../tree/definition.js';
import type { Executor } from './executor.js';
import type { Plugin } from './plugin.js';

/** The plugins of one executor that have been set up, in order. */
export class PluginStack {
  loaded: readonly Plugin[] = [];
  private readonly settingUp = new Map<string, Promise<void>>();

  constructor(private readonly executor: Executor) {}

  async load(plugin: Plugin): Promise<void> {
    if (typeof plugin?.name !== 'string' || typeof plugin === 'function') {
      throw new TypeError('A plugin is an object with a name. If you passed a function such as navigation, call it.');
    }
    const { name } = plugin;
    if (this.settingUp.has(name) || this.loaded.some((other) => other.name === name))
      throw InputError.at({ file: `plugin ${name}` }, 'duplicate-plugin', 'It is loaded already. Unload it first.');
    const setUp = this.setUp(plugin);
    this.settingUp.set(name, setUp);
    await setUp.finally(() => this.settingUp.delete(name));
  }

  private async setUp(plugin: Plugin): Promise<void> {
    await plugin.setup?.(this.executor);
    this.loaded = [...this.loaded, plugin];
  }

  save(): [name: string, saved: unknown][] {
    return this.loaded
      .map((plugin): [string, unknown] => [plugin.name, plugin.save?.()])
      .filter(([, saved]) => saved !== undefined);
  }

  restore(saved: Readonly<Record<string, unknown>> = {}): void {
    for (const plugin of this.loaded) if (Object.hasOwn(saved, plugin.name)) plugin.restore?.(saved[plugin.name]);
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
    // A running mission may yet attach any tree of its file.
    const isInFile = ({ definition }: { definition: TreeDefinition }) =>
      definition.trees.some(({ root }) => isIn(root));
    const { missions, queue } = this.executor;
    const user = missions.find((mission) => isIn(mission.root) || isInFile(mission)) ?? queue.find(isInFile);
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
    await Promise.allSettled(this.settingUp.values());
    const errors: unknown[] = [];
    for (const plugin of this.loaded.toReversed()) await this.unload(plugin).catch((error) => errors.push(error));
    return errors;
  }
}
