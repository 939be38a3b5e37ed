import type { SourcePosition } from '../text/diagnostic.js';
import type { NodeDefinition } from './definition.js';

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
