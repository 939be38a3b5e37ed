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
