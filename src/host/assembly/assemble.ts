// The one place where settings become nodes and plugins: for a host, a run, a check, a rehearsal and a navigator.
import type { Plugin } from '../../mission/executor.js';
import type { Vocabulary } from '../../mission/plugin.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { readKnownTrees } from '../files/known-trees.js';
import { withRobotsOf } from './complete-settings.js';
import { type Needs, needsOf } from './needed-plugins.js';
import { loadOwnModules, type Wiring } from './own-modules.js';
import type { AssemblyContext, PluginMaker, Robots } from './plugin-maker.js';
import { STANDARD_PLUGINS } from './standard-plugins.js';

export type { Wiring };

/** Settings whose files have been read, and whose code is loaded. */
export interface Assembly {
  /** What the owner's modules and `trees` bring. */
  readonly own: Wiring;
  /** What the context's mission can come to use. Absent if any mission may come. */
  readonly needs?: Needs;
  /**
   * New standard plugins with new robots, and then the owner's. One of the owner's takes the place of the standard one
   * of its name. Each executor, and each rehearsal, needs a wiring of its own.
   */
  wire(): Promise<Wiring & { readonly robots?: Robots }>;
}

/** @throws InputError if a file that the settings name cannot be used. Nothing has been set up, and nothing moves. */
export async function assemble(given: ExecutorSettings = {}, context: AssemblyContext = {}): Promise<Assembly> {
  const { subtrees, format } = context.reading ?? {};
  const trees = await readKnownTrees(given.trees ?? [], { subtrees, format, data: given.data });
  const settings = withRobotsOf(given, trees);
  const modules = await loadOwnModules(settings.nodes, context);
  const own = { ...modules, trees: [...trees, ...(modules.trees ?? [])] };
  const needs = context.mission && needsOf(context.mission, settings, own);

  const makers: PluginMaker[] = [];
  for (const { load } of needs && !wantsEveryPlugin(context, needs, own) ? needs.plugins : STANDARD_PLUGINS)
    makers.push(await (await load()).prepare(settings, { ...context, trees }));
  const serve = <T extends Vocabulary>(vocabulary: T): T =>
    makers.reduce((served, maker) => maker.serve?.(served) ?? served, vocabulary);

  async function wire(): ReturnType<Assembly['wire']> {
    const plugins: Plugin[] = [];
    let robots: Robots | undefined;
    for (const maker of makers) {
      const made = await maker.make(robots);
      plugins.push(...made.plugins);
      robots = made.robots ?? robots;
    }
    const byName = new Map([...plugins, ...own.plugins].map((plugin) => [plugin.name, serve(plugin)]));
    return { ...serve(own), plugins: [...byName.values()], robots };
  }
  return { own, needs, wire };
}

/** For a caller that needs one wiring only. */
export async function wire(settings?: ExecutorSettings, context?: AssemblyContext): ReturnType<Assembly['wire']> {
  return (await assemble(settings, context)).wire();
}

/**
 * On ROS the plugins also cancel what a dead process left, and watch the robot. A plugin of the owner's may look for ours
 * in its set-up. An unknown node is told which one it may have meant.
 */
function wantsEveryPlugin({ everyPlugin, ros, trips }: AssemblyContext, needs: Needs, own: Wiring): boolean {
  return Boolean(everyPlugin || ros || trips) || needs.hasUnknownNodes || own.plugins.some(({ setup }) => setup);
}
