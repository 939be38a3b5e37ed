import type { TreeDefinition } from '../tree/definition.js';
import { formatElements, tag, tagOf } from './format-elements.js';
import { modelsSection } from './format-models.js';

/** A definition as one file of version 4, with all that it includes. `parseMission` reads the same trees from it. */
export function formatMission({ mainTree, trees, models }: TreeDefinition): string {
  // Only version 4 takes a subtree's defaults from its model.
  const isOld = trees.some(({ format = 4 }) => format < 4);
  const kept = models.filter(({ kind }) => !isOld || kind !== 'subtree');
  return formatElements(
    tag('root', { BTCPP_format: 4, main_tree_to_execute: mainTree }, [
      ...trees.map(({ id, root }) => tag('BehaviorTree', { ID: id }, [tagOf(root)])),
      ...(kept.length > 0 ? [modelsSection(kept)] : []),
    ]),
  );
}
