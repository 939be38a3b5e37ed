import { assistedWhole, missingTrees, recoveryTreesOf } from '../../recovery/assistance/adapt-mission.js';
import { RECOVERY_KEYS } from '../../recovery/assistance/turns.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { ExecutorSettings } from '../executor-settings.js';
import { readRules, rulesOf } from '../plugins/recovery.js';

/** What the rules give to recovery trees, and the trees that they name in vain. */
export async function checkRules(
  settings: ExecutorSettings,
  definition: TreeDefinition,
  libraries: readonly TreeDefinition[] = [],
): Promise<{ given: string[]; warnings: Diagnostic[] }> {
  const setup = await readRules(settings);
  const rules = rulesOf(setup) ?? [];
  const own = rules
    .flatMap(({ strategies }) => strategies)
    .flatMap((each) => ('tree' in each ? Object.keys(each.blackboard ?? {}) : []));
  const asRun = setup.wholeMissions
    ? assistedWhole(definition, definition.mainTree ?? definition.trees[0]?.id, [])
    : definition;
  return {
    given: recoveryTreesOf(rules).length > 0 ? [...RECOVERY_KEYS, ...own] : [],
    warnings: missingTrees(rules, [asRun, ...libraries]),
  };
}
