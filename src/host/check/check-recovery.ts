import { assistedWhole, missingTrees, recoveryTreesOf } from '../../recovery/assistance/adapt-mission.js';
import { RECOVERY_KEYS } from '../../recovery/assistance/turns.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { type RecoverySetup, rulesOf } from '../wiring/recovery.js';

/** What the rules give to recovery trees, and the trees that they name in vain. */
export function checkRules(
  setup: RecoverySetup,
  definition: TreeDefinition,
  libraries: readonly TreeDefinition[] = [],
): { given: string[]; warnings: Diagnostic[] } {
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

/** The reader of task files follows their variables itself, and speaks of them in the file's words. */
const ABOUT_KEYS = ['never-written', 'written-later', 'similar-key', 'text-or-key'];

/** The checker's findings for a task file, without those on lines where the reader has found the cause. */
export function inTaskTerms(found: readonly Diagnostic[], own: readonly Diagnostic[]): Diagnostic[] {
  const lines = new Set(own.map(({ line }) => line));
  return [...own, ...found.filter(({ code, line }) => !ABOUT_KEYS.includes(code) && !lines.has(line))];
}
