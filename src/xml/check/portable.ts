import { warningAt } from '../../text/diagnostic.js';
import { nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { portabilityOf } from '../migrate/portability.js';
import type { CheckContext } from './check-context.js';

/** Warns of what BehaviorTree.CPP 4 lacks. For an older file, `migrate` tells. */
export function checkPortable({ trees }: TreeDefinition, { descriptions, report }: CheckContext): void {
  const whyOnlyHere = portabilityOf(trees);
  for (const node of trees.flatMap(({ root, format = 4 }) => (format === 4 ? nodesOf(root) : []))) {
    const isOurs = /^(?:Log|Lock|Finally)$/.test(node.type) && !descriptions.has(node.type);
    const reason = isOurs ? `${node.type} is not built in there.` : whyOnlyHere(node);
    if (reason) report(warningAt(node.position, 'not-portable', `BehaviorTree.CPP cannot run this. ${reason}`));
  }
}
