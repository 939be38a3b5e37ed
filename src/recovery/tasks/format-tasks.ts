import type { TreeDefinition } from '../../tree/definition.js';
import { formatElements, tag, tagOf } from '../../xml/format-elements.js';

/** Compiled tasks as a mission file of version 4. */
export function formatTasks({ mainTree, trees }: TreeDefinition): string {
  const written = trees.map(({ id, root }) => tag('BehaviorTree', { ID: id }, [tagOf(root)]));
  return formatElements(tag('root', { BTCPP_format: 4, main_tree_to_execute: mainTree }, written));
}
