import type { RehearseOptions } from '../../rehearsal/options.js';
import type { RehearsedPlugin } from '../../rehearsal/plugin.js';
import type { ScenarioFile } from '../../rehearsal/scenario/scenario-data.js';
import { withheldTypes } from '../../rehearsal/withheld.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { assemble } from './assemble.js';
import type { AssemblyContext } from './plugin-maker.js';

/**
 * The wiring of `run`, for rehearsals. Each gets new standard plugins, unless neither the mission nor the scenario has
 * anything to do with them: making them would then take longer than the rehearsal. The user's own actions are stood in for,
 * unless `real` or the scenario asks for their code.
 */
export async function wireRehearsals(
  settings: ExecutorSettings,
  context: Omit<AssemblyContext, 'ros'> & { readonly mission: TreeDefinition },
  scenario?: ScenarioFile,
  { real = false } = {},
): Promise<RehearseOptions> {
  const { own, needs, wire } = await assemble(settings, { ...context, everyPlugin: true });
  const { plugins, robots: _, ...vocabulary } = await wire();
  const isInScenario = ({ scenario: sections = {} }: RehearsedPlugin) =>
    Object.keys(sections).some((key) => scenario?.text.includes(key));
  const areNeeded = needs?.plugins.length !== 0 || plugins.some(isInScenario);
  // The first rehearsal has them in any case, so that a misspelt node or key is told what it may have meant.
  const unused = [plugins];
  const ownNames = new Set(own.plugins.map(({ name }) => name));
  const next = async () => {
    const made: readonly RehearsedPlugin[] = unused.pop() ?? (areNeeded ? (await wire()).plugins : own.plugins);
    return made.map((plugin) => (ownNames.has(plugin.name) && plugin.forRehearsal?.()) || plugin);
  };
  return { ...vocabulary, plugins: next, scenario, withheld: real ? [] : withheldTypes(own) };
}
