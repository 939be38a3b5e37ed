import type { ElementSpec } from '@codemirror/lang-xml';
import type { Description, PortEntry } from '../../drafts/answers.js';

/** The values that are worth offering for a port: its own words, the site's places or robots, and the mission's keys. */
export function valuesFor(
  { name, type, direction, choices }: PortEntry,
  { places, robots, keys }: Description,
): string[] {
  const names = [...new Set(keys.map(({ key }) => key))];
  if (type === 'script') return [];
  if (type === 'key') return names;
  const isPlace = type === 'pose' || type === 'pose[]' || name === 'dock_id';
  const literals = [
    ...(choices ?? (type === 'boolean' ? ['true', 'false'] : [])),
    ...(isPlace ? places : []),
    ...(name === 'robot' || name === 'resource' ? robots : []),
  ];
  return [...(direction === 'input' ? literals : []), ...names.map((key) => `{${key}}`)];
}

/** What the XML editor completes. */
export function completionsOf(description: Description): ElementSpec[] {
  const nodes = description.palette.filter(({ kind }) => kind !== 'subtree');
  const trees = description.palette.filter(({ kind }) => kind === 'subtree').map(({ type }) => type);
  const children = [...nodes.map(({ type }) => type), 'SubTree'];
  const attributeOf = (port: PortEntry) => ({
    name: port.name,
    values: valuesFor(port, description),
    completion: { detail: port.type, info: port.description },
  });
  return [
    { name: 'root', top: true, children: ['BehaviorTree'], attributes: ['BTCPP_format', 'main_tree_to_execute'] },
    { name: 'BehaviorTree', children, attributes: ['ID'] },
    { name: 'SubTree', attributes: [{ name: 'ID', values: trees }, 'name', '_autoremap'] },
    ...nodes.map(({ type, kind, description: info, ports }) => ({
      name: type,
      completion: { detail: kind, info },
      children,
      attributes: ['name', ...ports.map(attributeOf)],
    })),
  ];
}
