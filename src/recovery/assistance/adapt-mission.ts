import type { Executor } from '../../mission/executor.js';
import { type Diagnostic, warningAt } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { nodeAt } from '../../tree/node-at.js';
import type { AssistanceRule } from './arbitrator.js';

/** The definition with an `Assisted` around the root of the tree that is to run, which may be one of the libraries'. */
export function assistedWhole(
  definition: TreeDefinition,
  tree: string | undefined,
  libraries: readonly TreeDefinition[],
): TreeDefinition {
  const { trees, mainTree } = definition;
  const id = tree ?? mainTree ?? (trees.length === 1 ? trees[0].id : undefined);
  const main = [definition, ...libraries].flatMap((each) => each.trees).find((each) => each.id === id);
  if (!main || main.root.type === 'Assisted') return definition;
  const root = nodeAt(main.root.position, 'Assisted', {}, [main.root]);
  return { ...definition, trees: [{ ...main, root }, ...trees.filter((each) => each !== main)] };
}

export const recoveryTreesOf = (rules: readonly AssistanceRule[]): string[] => [
  ...new Set(rules.flatMap(({ strategies }) => strategies.flatMap((each) => ('tree' in each ? each.tree : [])))),
];

/** One warning for each tree that the rules name and that a mission which asks for assistance cannot call. */
export function missingTrees(
  rules: readonly AssistanceRule[],
  [mission, ...libraries]: readonly TreeDefinition[],
): Diagnostic[] {
  const known = [mission, ...libraries].flatMap(({ trees }) => trees.map(({ id }) => id));
  const missing = recoveryTreesOf(rules).filter((id) => !known.includes(id));
  const nodes = missing.length > 0 ? mission.trees.flatMap(({ root }) => nodesOf(root)) : [];
  const asking = nodes.find(({ type }) => type === 'Assisted');
  if (!asking) return [];
  return missing.map((id) => {
    const advice = didYouMean(id, known, 'Define it, or include the file that does.');
    return warningAt(
      asking.position,
      'unknown-tree',
      `The rules name a recovery tree "${id}", but there is none.${advice}`,
    );
  });
}

/** Gives the `adapt` of a recovery plugin. A mistake in a recovery tree is refused at the start, not at the failure. */
export function missionAdapter(
  rules: readonly AssistanceRule[],
  wholeMissions: boolean,
  executor: () => Executor,
): (definition: TreeDefinition, tree: string | undefined) => TreeDefinition {
  // The executor compiles a definition once, so the same one must give the same result.
  const adapted = new WeakMap<TreeDefinition, Map<string | undefined, TreeDefinition>>();
  return (definition, tree) => {
    const known = adapted.get(definition)?.get(tree);
    if (known) return known;
    const libraries = executor().trees;
    const whole = wholeMissions ? assistedWhole(definition, tree, libraries) : definition;
    const missing = missingTrees(rules, [whole, ...libraries]);
    const result = missing.length > 0 ? { ...whole, warnings: [...whole.warnings, ...missing] } : whole;
    for (const id of recoveryTreesOf(rules))
      if (whole.trees.some((each) => each.id === id)) executor().prepare(result, id);
    // A library's tree may be saved anew.
    const isOwn = whole.trees.length === definition.trees.length;
    if (isOwn) adapted.set(definition, (adapted.get(definition) ?? new Map()).set(tree, result));
    return result;
  };
}
