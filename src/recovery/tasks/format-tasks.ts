import type { NodeDefinition, TreeDefinition } from '../../tree/definition.js';
import { type Tag, tag, writeElements } from '../../xml/write-elements.js';

function tagOf({ type, name, kind, attributes, children }: NodeDefinition): Tag {
  const rest = { name, ...Object.fromEntries(attributes.map(({ name, value }) => [name, value])) };
  // The long form says that it is an action, whatever its name sounds like.
  return kind === 'action' ? tag('Action', { ID: type, ...rest }) : tag(type, rest, children.map(tagOf));
}

/** Compiled tasks as a mission file of version 4. */
export function formatTasks({ mainTree, trees }: TreeDefinition): string {
  const written = trees.map(({ id, root }) => tag('BehaviorTree', { ID: id }, [tagOf(root)]));
  return writeElements(tag('root', { BTCPP_format: 4, main_tree_to_execute: mainTree }, written));
}
