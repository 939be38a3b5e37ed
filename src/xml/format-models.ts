import type { ModelDefinition, ModelPortDefinition, NodeKind } from '../tree/definition.js';
import type { NodeType } from '../tree/node-type.js';
import type { Port } from '../tree/ports/port.js';
import { formatValue, type PortType } from '../tree/ports/port-type.js';
import { isScoped } from '../tree/ports/scoped-types.js';
import { formatElements, type Tag, tag } from './format-elements.js';

/** What Groot2 has built in, and does not let a model define again. */
const IN_GROOT = new Set(
  `AlwaysFailure AlwaysSuccess AsyncFallback AsyncSequence Delay Fallback ForceFailure ForceSuccess IfThenElse Inverter
  KeepRunningUntilFailure LoopBool LoopDouble LoopInt LoopString Parallel ParallelAll Precondition ReactiveFallback
  ReactiveSequence Repeat RetryUntilSuccessful RunOnce Script ScriptCondition Sequence SequenceWithMemory SetBlackboard
  SkipUnlessUpdated Sleep SubTree Switch2 Switch3 Switch4 Switch5 Switch6 Timeout TryCatch UnsetBlackboard
  WaitValueUpdate WasEntryUpdated WhileDoElse`.split(/\s+/),
);

const CPP_TYPES: ReadonlyMap<string, string> = new Map([
  ['number', 'double'],
  ['integer', 'int'],
  ['boolean', 'bool'],
  ['string', 'std::string'],
  ['choice', 'std::string'],
  ['any', 'BT::Any'],
]);

const TAGS: Record<NodeKind, string> = {
  action: 'Action',
  condition: 'Condition',
  control: 'Control',
  decorator: 'Decorator',
  subtree: 'SubTree',
};

export type Model = Omit<ModelDefinition, 'position'>;

/** The models of these nodes, sorted by type. With `all`, also of those that BehaviorTree.CPP 4.10 has. */
export function modelsOf(nodes: Iterable<NodeType>, { all = false } = {}): Model[] {
  return [...nodes]
    .filter(({ type, kind }) => kind !== 'subtree' && (all || !IN_GROOT.has(type)))
    .sort((a, b) => (a.type < b.type ? -1 : 1))
    .map(({ type, kind, ports }) => ({ type, kind, ports: Object.entries(ports).map(modelOfPort) }));
}

/** A file that Groot2 imports. */
export function formatModels(models: readonly Model[]): string {
  return formatElements(tag('root', { BTCPP_format: 4 }, [modelsSection(models)]));
}

export function modelsSection(models: readonly Model[]): Tag {
  const entries = models.map(({ type, kind, ports }) => {
    const written = ports.map(({ name, direction, type, default: fallback, description }) =>
      tag(`${direction}_port`, { name, type, default: fallback }, description),
    );
    return tag(TAGS[kind], { ID: type }, written);
  });
  return tag('TreeNodesModel', {}, entries);
}

/** What an absent attribute amounts to, as a file would write it. */
export function defaultText(port: Port): string | undefined {
  if (port.key !== undefined) return `{${port.key}}`;
  return port.default === undefined ? undefined : formatValue(port.type, port.default);
}

function modelOfPort([name, port]: [string, Port]): ModelPortDefinition {
  const choices = port.type.choices && `One of ${port.type.choices.join(', ')}.`;
  const description = [port.description, choices].filter(Boolean).join(' ').replace(/\s+/g, ' ') || undefined;
  return { name, direction: port.direction, type: cppTypeOf(port.type), default: defaultText(port), description };
}

function cppTypeOf(type: PortType<unknown>): string {
  if (isScoped(type)) return 'std::string';
  const item = type.name.replace(/\[\]$/, '');
  const spelt = CPP_TYPES.get(item) ?? item;
  return item === type.name ? spelt : `std::vector<${spelt}>`;
}
