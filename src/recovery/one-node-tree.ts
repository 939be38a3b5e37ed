import type { NodeDefinition, TreeDefinition } from '../tree/definition.js';

/** A definition to attach. Its tree has an ID that hides none of a mission's. */
export function oneNodeTree(root: NodeDefinition): TreeDefinition {
  const { position } = root;
  return { file: position.file, trees: [{ id: '(attached)', root, position }], models: [], warnings: [] };
}
