import { warningAt } from '../../text/diagnostic.js';
import { type AttributeDefinition, attributeOf, type NodeDefinition } from '../../tree/definition.js';
import { mapAttributes, withAttribute, withoutAttributes, withType } from './edit-node.js';
import { noteOldSpelling, readSwitch, type UpgradeContext } from './upgrade-context.js';

/** A `SubTree` or `SubTreePlus` of any version, as the `SubTree` that means the same. */
export function upgradeSubtree(written: NodeDefinition, context: UpgradeContext): NodeDefinition {
  const isPlus = written.type === 'SubTreePlus';
  const shared = attributeOf(written, '__shared_blackboard');
  const autoremap = attributeOf(written, '__autoremap');
  if (isPlus) noteOldSpelling(written, 'SubTreePlus', 'SubTree', context);
  for (const old of [shared, autoremap]) if (old) noteOldSpelling(old, old.name, '_autoremap', context);

  let node = withRemapChildren(withoutAttributes(withType(written, 'SubTree'), '__shared_blackboard', '__autoremap'));
  if (readSwitch(shared, context) ?? (context.format === 2 && !isPlus)) {
    return withAttribute(withoutPorts(node, context), '_autoremap', 'all');
  }
  if (context.format < 4 && !isPlus) node = mapAttributes(node, asLink);
  return readSwitch(autoremap, context) ? withAttribute(node, '_autoremap', 'all') : node;
}

export function isSubtreePort({ name }: Pick<AttributeDefinition, 'name'>): boolean {
  return name !== 'ID' && !name.startsWith('_');
}

/** Before version 4, `inner="outer"` links two keys. */
function asLink(attribute: AttributeDefinition): AttributeDefinition | undefined {
  const key = attribute.value.trim();
  if (!isSubtreePort(attribute) || /^\{.+\}$/.test(key)) return attribute;
  return key === '' ? undefined : { ...attribute, value: `{${key === '=' ? attribute.name : key}}` };
}

/** Version 3.0 linked keys with `<remap internal="..." external="..."/>`. */
function withRemapChildren(node: NodeDefinition): NodeDefinition {
  const links: AttributeDefinition[] = [];
  const children = node.children.filter((child) => {
    const [name, key] = [attributeOf(child, 'internal')?.value, attributeOf(child, 'external')?.value];
    if (child.type !== 'remap' || !name || !key) return true;
    links.push({ name, value: key.startsWith('{') ? key : `{${key}}`, position: child.position });
    return false;
  });
  return links.length === 0 ? node : { ...node, attributes: [...node.attributes, ...links], children };
}

function withoutPorts(node: NodeDefinition, { diagnostics }: UpgradeContext): NodeDefinition {
  return mapAttributes(node, (attribute) => {
    if (!isSubtreePort(attribute)) return attribute;
    const { name, value, position } = attribute;
    if (!['', name, `{${name}}`].includes(value)) {
      const message = `${name}="${value}" has no effect: this subtree shares its caller's blackboard. Set "${name}" there.`;
      diagnostics.push(warningAt(position, 'ignored-attribute', message));
    }
    return undefined;
  });
}
