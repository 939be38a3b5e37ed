import type { RehearseOptions } from '../../rehearsal/options.js';
import type { RehearsedPlugin } from '../../rehearsal/plugin.js';
import { mayAttach } from '../../rehearsal/run/profiles.js';
import type { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import { nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { loadNodeModules, type WiringOptions, withStandardPlugins } from './wiring.js';

function hasPart(plugin: RehearsedPlugin, types: ReadonlySet<string>, scenario: ScenarioFile | undefined): boolean {
  const { nodes = [], standIns = [], trees = [], scenario: sections = {} } = plugin;
  return (
    trees.length > 0 ||
    plugin.adapt !== undefined ||
    nodes.some((node) => types.has(node.type) && !standIns.includes(node)) ||
    Object.keys(sections).some((key) => scenario?.text.includes(key))
  );
}

/** Whether it may run nodes that the mission does not name. */
const bringsTrees = ({ nodes = [], trees = [] }: Partial<RehearsedPlugin>): boolean =>
  trees.length > 0 || nodes.some(mayAttach);

/**
 * The wiring of `run`, for rehearsals. Each gets new standard plugins, unless neither the mission nor the scenario has
 * anything to do with them: making them would then take longer than the rehearsal.
 */
export async function wireRehearsals(
  options: WiringOptions & { readonly definition: TreeDefinition },
  scenario?: ScenarioFile,
): Promise<RehearseOptions> {
  const own = await loadNodeModules(options.nodeModules);
  const { plugins, ...vocabulary } = await withStandardPlugins(own, options);
  const standard = plugins.filter((plugin) => own.plugins.every(({ name }) => name !== plugin.name));
  const types = new Set(options.definition.trees.flatMap(({ root }) => nodesOf(root).map(({ type }) => type)));
  const areNeeded =
    [own, ...own.plugins].some(bringsTrees) || standard.some((plugin) => hasPart(plugin, types, scenario));
  const fewer = plugins
    .map((plugin) => (standard.includes(plugin) ? { name: plugin.name, enums: plugin.enums } : plugin))
    .filter((plugin) => plugin.enums || own.plugins.some(({ name }) => name === plugin.name));
  // The first rehearsal has them in any case, so that a misspelt node or key is told what it may have meant.
  const unused = [plugins];
  const next = async () => unused.pop() ?? (areNeeded ? (await withStandardPlugins(own, options)).plugins : fewer);
  return { ...vocabulary, plugins: next, scenario };
}
