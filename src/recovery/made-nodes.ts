import type { SourcePosition } from '../text/diagnostic.js';
import type { NodeDefinition, TreeDefinition } from '../tree/definition.js';

/** A node whose attributes all stand at its own position. Those that are undefined are left out. */
export function nodeAt(
  position: SourcePosition,
  type: string,
  attributes: Readonly<Record<string, string | undefined>> = {},
  children: readonly NodeDefinition[] = [],
): NodeDefinition {
  const given = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : { name, value, position },
  );
  return { type, attributes: given, children, position };
}

/** A definition to attach. Its tree has an ID that hides none of a mission's. */
export function oneNodeTree(root: NodeDefinition): TreeDefinition {
  const { position } = root;
  return { file: position.file, trees: [{ id: '(attached)', root, position }], models: [], warnings: [] };
}
