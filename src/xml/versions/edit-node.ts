import { type AttributeDefinition, attributeOf, type NodeDefinition } from '../../tree/definition.js';

export function withType(node: NodeDefinition, type: string): NodeDefinition {
  return { ...node, type };
}

/** Sets an attribute, in its place if it is there and else at the end. */
export function withAttribute(node: NodeDefinition, name: string, value: string): NodeDefinition {
  if (attributeOf(node, name)) return mapAttributes(node, (old) => (old.name === name ? { ...old, value } : old));
  return { ...node, attributes: [...node.attributes, { name, value, position: node.position }] };
}

export function withoutAttributes(node: NodeDefinition, ...names: string[]): NodeDefinition {
  return mapAttributes(node, (attribute) => (names.includes(attribute.name) ? undefined : attribute));
}

/** Renames an attribute, unless the new name is taken. */
export function withRenamed(node: NodeDefinition, from: string, to: string): NodeDefinition {
  if (attributeOf(node, to)) return node;
  return mapAttributes(node, (attribute) => (attribute.name === from ? { ...attribute, name: to } : attribute));
}

/** Replaces each attribute, or drops it for undefined. Gives the same node if nothing changes. */
export function mapAttributes(
  node: NodeDefinition,
  change: (attribute: AttributeDefinition) => AttributeDefinition | undefined,
): NodeDefinition {
  const changed = node.attributes.map(change);
  if (changed.every((attribute, index) => attribute === node.attributes[index])) return node;
  return { ...node, attributes: changed.filter((attribute) => attribute !== undefined) };
}

/** Replaces each node, children first. Parts in which nothing changes are shared. */
export function mapNodes(node: NodeDefinition, change: (node: NodeDefinition) => NodeDefinition): NodeDefinition {
  const children = node.children.map((child) => mapNodes(child, change));
  return change(children.every((child, index) => child === node.children[index]) ? node : { ...node, children });
}
