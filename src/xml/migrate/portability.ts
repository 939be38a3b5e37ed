import {
  attributeOf,
  type BehaviorTreeDefinition,
  type ModelDefinition,
  type NodeDefinition,
  nodesOf,
} from '../../tree/definition.js';
import { SCRIPT_ATTRIBUTES } from '../../tree/guards.js';
import { pathsIn } from '../../tree/key-path.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { parseScript } from '../../tree/script/parse.js';
import { readsParts } from '../../tree/script/syntax.js';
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

const SCRIPTS = new Set<string>([...SCRIPT_ATTRIBUTES, 'Script code', 'ScriptCondition code', 'Precondition if']);

/** Gives a function that says why BehaviorTree.CPP 4 cannot run a node of these trees as it stands, if it cannot. */
export function portabilityOf(trees: readonly BehaviorTreeDefinition[]): (node: NodeDefinition) => string | undefined {
  const attributes = trees.flatMap(({ root }) => nodesOf(root)).flatMap((node) => node.attributes);
  const keys = new Set(attributes.flatMap(({ name, value }) => referencedKey(value, name) ?? []));
  // There, a name with a dot is a key like any other. It is taken for a field if the file has a key for it to be of.
  const isPart = (key = ''): boolean =>
    pathsIn(key).some((path) => keys.has(path.key) || key.includes('[') || key.endsWith('.length'));
  return (node) => {
    const part = node.attributes.find(({ name, value }) =>
      SCRIPTS.has(name) || SCRIPTS.has(`${node.type} ${name}`)
        ? scriptReadsParts(value)
        : isPart(referencedKey(value, name)),
    );
    return (
      whyNoSuchNode(node) ??
      (part &&
        `${part.name} of ${node.type} reads a field, an element or a length, or has isSet. There, a node must do that.`)
    );
  };
}

function scriptReadsParts(source: string): boolean {
  try {
    return parseScript(source).statements.some(readsParts);
  } catch {
    return false;
  }
}

function whyNoSuchNode(node: NodeDefinition): string | undefined {
  if (node.type === 'ForEach' && attributeOf(node, 'items')) {
    return 'ForEach keeps its place through a halt. The nearest there is LoopString, which does not.';
  }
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
