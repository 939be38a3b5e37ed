import {
  attributeOf,
  type BehaviorTreeDefinition,
  type ModelDefinition,
  type NodeDefinition,
  nodesOf,
} from '../../tree/definition.js';
import { mapAttributes, withAttribute } from '../versions/edit-node.js';

const CHECK = 'compares at every tick. The nearest there is a ReactiveSequence that begins with a ScriptCondition.';

/** Nodes that BehaviorTree.CPP 4 lacks: what each does, and how to do without it. */
const OLDER_NODES: ReadonlyMap<string, string> = new Map([
  ['SequenceStar', 'forgets its place on a halt. The nearest there is SequenceWithMemory, which does not.'],
  [
    'SequenceV2',
    'starts from its first child at every tick and halts no other. The nearest there is ReactiveSequence.',
  ],
  [
    'FallbackV2',
    'starts from its first child at every tick and halts no other. The nearest there is ReactiveFallback.',
  ],
  ['ParallelNode', 'ticks finished children again. The nearest there is Parallel, which does not.'],
  ['ParallelV3', 'may tick children once more before it ends. The nearest there is Parallel, with the same ports.'],
  ...['Int', 'Double', 'String', 'Bool'].map((type): [string, string] => [`BlackboardCheck${type}`, CHECK]),
]);

/** Why BehaviorTree.CPP 4 cannot run this node as it stands, if it cannot. */
export function whyOnlyHere(node: NodeDefinition): string | undefined {
  if (attributeOf(node, 'same_tick')) {
    return `${node.type} has same_tick. Without it, a round that ends at once is followed by the next a tick later.`;
  }
  if (attributeOf(node, '_autoremap')?.value === 'all') {
    return 'SubTree has _autoremap="all". With "true", keys that begin with "_" are not shared.';
  }
  const difference = OLDER_NODES.get(node.type);
  return difference && `${node.type} ${difference}`;
}

/**
 * Gives a function that respells a node in the way that BehaviorTree.CPP 4 takes, wherever that means the same.
 *
 * @param complete Whether `trees` are all that the mission has.
 */
export function portableSpelling(
  trees: readonly BehaviorTreeDefinition[],
  models: readonly ModelDefinition[],
  complete: boolean,
): (node: NodeDefinition) => NodeDefinition {
  const hasPrivateKeys = !complete || trees.some(({ root }) => nodesOf(root).some(mayNamePrivateKey));
  const outputs = new Set(
    models.flatMap(({ type, kind, ports }) =>
      ports.flatMap(({ name, direction }) => (direction === 'output' && kind !== 'subtree' ? `${type} ${name}` : [])),
    ),
  );
  return (node) => {
    if (!hasPrivateKeys && attributeOf(node, '_autoremap')?.value === 'all') {
      return withAttribute(node, '_autoremap', 'true');
    }
    return mapAttributes(node, (port) =>
      outputs.has(`${node.type} ${port.name}`) && /^[^\s{}=]+$/.test(port.value)
        ? { ...port, value: `{${port.value}}` }
        : port,
    );
  };
}

function mayNamePrivateKey({ attributes }: NodeDefinition): boolean {
  return attributes.some(({ name, value }) => name !== 'ID' && /(?<!\w)_/.test(value));
}
