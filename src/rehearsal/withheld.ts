import type { NodeType } from '../tree/node-type.js';
import type { RehearsedPlugin } from './plugin.js';

/**
 * The types among a user's nodes and plugins whose code might touch something real: the actions that are not pure, and
 * the leaves that their plugin says use the world.
 */
export function withheldTypes(own: {
  readonly nodes?: readonly NodeType[];
  readonly plugins?: readonly RehearsedPlugin[];
}): string[] {
  const parts: readonly Partial<RehearsedPlugin>[] = [{ nodes: own.nodes }, ...(own.plugins ?? [])];
  return parts.flatMap(({ nodes = [], usesWorld = [], logic = [], simulated = [] }) =>
    nodes
      .filter(({ type, pure, children }) => children.max === 0 && (!pure || usesWorld.includes(type)))
      .map(({ type }) => type)
      .filter((type) => !logic.includes(type) && !simulated.includes(type)),
  );
}

/** Those of them that their plugins say use the world. No rehearsal runs them unasked. */
export function worldlyTypes(plugins: readonly RehearsedPlugin[]): string[] {
  const listed = new Set(plugins.flatMap(({ usesWorld = [] }) => usesWorld));
  return withheldTypes({ plugins }).filter((type) => listed.has(type));
}
