import { attributeOf, type NodeDefinition } from '../../tree/definition.js';
import { withAttribute, withRenamed, withType } from './edit-node.js';
import { noteOldSpelling, type UpgradeContext } from './upgrade-context.js';

/** A `Parallel` with version 3's thresholds, as the node that means the same. */
export function upgradeParallel(written: NodeDefinition, context: UpgradeContext): NodeDefinition {
  const old = written.attributes.filter(({ name }) => /^(?:success_|failure_)?threshold$/.test(name));
  if (old.length === 0) return written;
  let node = written;
  for (const attribute of old) {
    const current = attribute.name === 'failure_threshold' ? 'failure_count' : 'success_count';
    noteOldSpelling(attribute, attribute.name, current, context);
    node = withRenamed(node, attribute.name, current);
  }
  // With `threshold` alone it fails only when success is out of reach.
  if (old[0].name === 'threshold' && !attributeOf(node, 'failure_count'))
    node = withAttribute(node, 'failure_count', '-1');
  return context.format < 4 && orderOfCountingShows(node) ? withType(node, 'ParallelV3') : node;
}

/**
 * Version 3 counts a finished child only on reaching it in the current tick, so it may tick children that version 4
 * no longer would. That cannot show when each end needs just one child, or all of them.
 */
function orderOfCountingShows(node: NodeDefinition): boolean {
  const all = node.children.length;
  const count = (name: string, fallback: number): number => {
    const value = Number(attributeOf(node, name)?.value ?? fallback);
    return value < 0 ? all + value + 1 : value;
  };
  const successes = count('success_count', -1);
  const failures = Math.min(count('failure_count', 1), all - successes + 1);
  // A count that comes from the blackboard is NaN here, and could be anything.
  return all > 2 && [successes, failures].some((needed) => !(needed <= 1 || needed >= all));
}
