import { attributeOf, type NodeDefinition } from '../../tree/definition.js';
import { mapAttributes, mapNodes, withAttribute, withoutAttributes, withRenamed, withType } from './edit-node.js';
import { noteOldSpelling, readSwitch, type UpgradeContext } from './upgrade-context.js';
import { upgradeParallel } from './upgrade-parallel.js';
import { upgradeSubtree } from './upgrade-subtree.js';

type Rule = (node: NodeDefinition, context: UpgradeContext) => NodeDefinition;

/** The types of node whose name, ports or meaning have changed. */
const RULES: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  ['Sequence', restartsInVersion2],
  ['Fallback', restartsInVersion2],
  ['SequenceStar', upgradeSequenceStar],
  ['FallbackStar', (node, context) => renamed(node, 'Fallback', context)],
  ['Parallel', upgradeParallel],
  ['Repeat', loopsAtOnceInVersion3],
  ['RetryUntilSuccessful', loopsAtOnceInVersion3],
  [
    'RetryUntilSuccesful',
    (node, context) => loopsAtOnceInVersion3(renamed(node, 'RetryUntilSuccessful', context), context),
  ],
  ['SubTree', upgradeSubtree],
  ['SubTreePlus', upgradeSubtree],
  ['SetBlackboard', upgradeSetBlackboard],
  ...['Int', 'Double', 'String', 'Bool'].map((type): [string, Rule] => [`BlackboardCheck${type}`, upgradeCheck]),
]);

/** Puts a tree into the engine's dialect. Every node and attribute keeps its position. */
export function upgrade(root: NodeDefinition, context: UpgradeContext): NodeDefinition {
  return mapNodes(root, (written) => {
    let node = withPlainReferences(written, context);
    if (context.format < 4 && !node.type.startsWith('SubTree')) node = withoutAttributes(node, 'ID');
    return RULES.get(node.type)?.(node, context) ?? node;
  });
}

function withPlainReferences(node: NodeDefinition, context: UpgradeContext): NodeDefinition {
  return mapAttributes(node, (attribute) => {
    if (!attribute.value.includes('${') || !/^\$\{[^{}]+\}$/.test(attribute.value.trim())) return attribute;
    const value = attribute.value.trim().slice(1);
    noteOldSpelling(attribute, `$${value}`, value, context);
    return { ...attribute, value };
  });
}

function renamed(node: NodeDefinition, type: string, context: UpgradeContext): NodeDefinition {
  noteOldSpelling(node, node.type, type, context);
  return withType(node, type);
}

function restartsInVersion2(node: NodeDefinition, { format }: UpgradeContext): NodeDefinition {
  return format === 2 && node.children.length > 1 ? withType(node, `${node.type}V2`) : node;
}

function upgradeSequenceStar(node: NodeDefinition, context: UpgradeContext): NodeDefinition {
  const resets = readSwitch(attributeOf(node, 'reset_on_failure'), context) ?? context.format === 2;
  return withType(withoutAttributes(node, 'reset_on_failure'), resets ? 'Sequence' : 'SequenceStar');
}

function loopsAtOnceInVersion3(node: NodeDefinition, { format }: UpgradeContext): NodeDefinition {
  const rounds = attributeOf(node, node.type === 'Repeat' ? 'num_cycles' : 'num_attempts')?.value;
  const hasSecondRound = rounds !== '0' && rounds !== '1';
  return format === 3 && hasSecondRound && !attributeOf(node, 'same_tick')
    ? withAttribute(node, 'same_tick', 'true')
    : node;
}

function upgradeSetBlackboard(node: NodeDefinition, context: UpgradeContext): NodeDefinition {
  const key = attributeOf(node, 'key');
  if (key) noteOldSpelling(key, 'key', 'output_key', context);
  return withRenamed(node, 'key', 'output_key');
}

/** Version 2 has `key` and `expected`, where `*` stands for any value. */
function upgradeCheck(written: NodeDefinition): NodeDefinition {
  const node = mapAttributes(written, (port) => (port.name === 'return_on_mismatch' && !port.value ? undefined : port));
  const key = attributeOf(node, 'key')?.value;
  if (key === undefined) return node;
  const reference = key.startsWith('{') ? key : `{${key}}`;
  const expected = attributeOf(node, 'expected')?.value ?? '*';
  const current = withAttribute(
    withRenamed(withRenamed(node, 'key', 'value_A'), 'expected', 'value_B'),
    'value_A',
    reference,
  );
  return withAttribute(current, 'value_B', expected === '*' ? reference : expected);
}
