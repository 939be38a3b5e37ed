import { warningAt } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { Blueprint } from '../../tree/compile/blueprint.js';
import type { KeyUses } from '../../tree/compile/key-uses.js';
import type { ModelDefinition } from '../../tree/definition.js';
import { isSubtreePort } from '../versions/upgrade-subtree.js';
import type { CheckContext } from './check-context.js';

/** A tree with more keys than this is not searched for the one that was meant. */
const FEW_KEYS = 200;

/** Reports what a call passes that its subtree neither uses nor declares. */
export function checkSubtreePorts(
  roots: Iterable<Blueprint>,
  models: readonly ModelDefinition[],
  keyUses: KeyUses,
  { report }: CheckContext,
): void {
  const declared = new Map(
    models
      .filter(({ kind }) => kind === 'subtree')
      .map(({ type, ports }) => [type, new Set(ports.map(({ name }) => name))]),
  );
  const walk = ({ call, children, definition }: Blueprint): void => {
    if (!call) children.forEach(walk);
    if (!call || children.length === 0) return;
    for (const { name, position } of definition.attributes.filter(isSubtreePort)) {
      const [used, ports] = [keyUses.of(children[0]), declared.get(call.tree) ?? new Set<string>()];
      if (!used || used.has(name) || ports.has(name)) continue;
      const candidates = used.size + ports.size > FEW_KEYS ? [] : [...ports, ...used.keys(), 'name', '_autoremap'];
      const advice = didYouMean(name, candidates, 'Remove it, unless a node there reads it without a port.');
      report(warningAt(position, 'unknown-port', `The tree "${call.tree}" does not use a key "${name}".${advice}`));
    }
  };
  for (const root of roots) walk(root);
}
