import type { RehearsalOptions } from '../rehearsal/options.js';
import type { RehearsedPlugin } from '../rehearsal/plugin.js';
import { mayAttach } from '../rehearsal/run/roles.js';
import type { ScenarioFile } from '../rehearsal/scenario/scenario-data.js';
import { nodesOf, type TreeDefinition } from '../tree/definition.js';
import { loadNodeModules, type WiringOptions, withStandardPlugins } from './wiring.js';

function hasPart(plugin: RehearsedPlugin, types: ReadonlySet<string>, scenario: ScenarioFile | undefined): boolean {
  const { nodes = [], trees = [], scenario: sections = {} } = plugin;
  return (
    trees.length > 0 ||
    nodes.some(({ type }) => types.has(type)) ||
    Object.keys(sections).some((key) => scenario?.text.includes(key))
  );
}

/**
 * The wiring of `run`, for rehearsals. Each gets new simulated robots, unless neither the mission nor the scenario
 * has anything to do with them: making them would then take longer than the rehearsal.
 */
export async function wireRehearsals(
  options: WiringOptions & { readonly definition: TreeDefinition },
  scenario?: ScenarioFile,
): Promise<RehearsalOptions> {
  const own = await loadNodeModules(options.nodeModules);
  const { plugins, ...vocabulary } = await withStandardPlugins(own, options);
  const types = new Set(options.definition.trees.flatMap(({ root }) => nodesOf(root).map(({ type }) => type)));
  const areNeeded =
    own.plugins.length > 0 || own.nodes?.some(mayAttach) || plugins.some((plugin) => hasPart(plugin, types, scenario));
  const onlyEnums = plugins.map(({ name, enums }) => ({ name, enums })).filter(({ enums }) => enums);
  // The first rehearsal has them in any case, so that a misspelt node or key is told what it may have meant.
  const unused = [plugins];
  const next = async () => unused.pop() ?? (areNeeded ? (await withStandardPlugins(own, options)).plugins : onlyEnums);
  return { ...vocabulary, plugins: next, scenario };
}
