import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import type { NodeInfo } from '../tree/context.js';
import type { NodeDefinition, TreeDefinition } from '../tree/definition.js';
import type { LeftoverAction } from '../tree/snapshot/snapshot.js';
import type { PluginOf } from './plugin.js';

/** A mission that runs, which has a `root`, or one that waits. */
interface PluginUser {
  readonly id: string;
  readonly name: string;
  readonly definition: TreeDefinition;
  readonly root?: NodeInfo;
}

/** The plugins of one executor that have been set up, in order. */
export class PluginStack<Owner> {
  loaded: readonly PluginOf<Owner>[] = [];
  private readonly settingUp = new Map<string, Promise<void>>();

  constructor(private readonly owner: Owner) {}

  async load(plugin: PluginOf<Owner>): Promise<void> {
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

  private async setUp(plugin: PluginOf<Owner>): Promise<void> {
    await plugin.setup?.(this.owner);
    this.loaded = [...this.loaded, plugin];
  }

  /** The definition as the plugins would have it run. They may throw an InputError. */
  adapt(given: TreeDefinition, tree: string | undefined): TreeDefinition {
    return this.loaded.reduce((definition, plugin) => plugin.adapt?.(definition, tree) ?? definition, given);
  }

  async cancelLeftovers(actions: readonly LeftoverAction[]): Promise<void> {
    if (actions.length > 0) for (const plugin of this.loaded) await plugin.cancelLeftovers?.(actions);
  }

  save(): [name: string, saved: unknown][] {
    return this.loaded
      .map((plugin): [string, unknown] => [plugin.name, plugin.save?.()])
      .filter(([, saved]) => saved !== undefined);
  }

  restore(saved: Readonly<Record<string, unknown>> = {}): void {
    for (const plugin of this.loaded) if (Object.hasOwn(saved, plugin.name)) plugin.restore?.(saved[plugin.name]);
  }

  /** The plugin of this name, if none of the missions has a node of it. */
  unused(name: string, missions: readonly PluginUser[]): PluginOf<Owner> {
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
    const user = missions.find(
      ({ root, definition }) => (root && isIn(root)) || definition.trees.some((tree) => isIn(tree.root)),
    );
    if (user)
      throw refuse('plugin-in-use', `The mission ${user.name} (${user.id}) uses it. Wait for its end, or cancel it.`);
    return plugin;
  }

  async unload(plugin: PluginOf<Owner>): Promise<void> {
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
