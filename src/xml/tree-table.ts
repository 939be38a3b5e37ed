import { type Diagnostic, errorAt, formatPlace, warningAt } from '../text/diagnostic.js';
import type { BehaviorTreeDefinition } from '../tree/definition.js';

/** The trees of a mission, by ID. */
export type TreeTable = Map<string, BehaviorTreeDefinition>;

/** Adds a tree. If the ID is taken, says so and keeps the one that `keep` names. */
export function addTree(
  trees: TreeTable,
  tree: BehaviorTreeDefinition,
  keep: 'first' | 'last',
  diagnostics: Diagnostic[],
): void {
  const earlier = trees.get(tree.id);
  const [kept, hidden] = earlier && keep === 'first' ? [earlier, tree] : [tree, earlier];
  trees.set(tree.id, kept);
  if (!hidden || isSamePlace(kept, hidden)) return;
  const places = `${formatPlace(kept.position)} and ${formatPlace(hidden.position)}`;
  const clash = `Two trees have the ID "${tree.id}": ${places}.`;
  if (kept.position.file === hidden.position.file) {
    diagnostics.push(errorAt(tree.position, 'duplicate-tree', `${clash} Rename one.`));
  } else if (contentOf(kept) !== contentOf(hidden)) {
    diagnostics.push(warningAt(kept.position, 'duplicate-tree', `${clash} The first hides the second. Rename one.`));
  }
}

function isSamePlace(a: BehaviorTreeDefinition, b: BehaviorTreeDefinition): boolean {
  return formatPlace(a.position) === formatPlace(b.position);
}

function contentOf({ root }: BehaviorTreeDefinition): string {
  return JSON.stringify(root, (key, value) => (key === 'position' || key === 'kind' ? undefined : value));
}
