import type { SourcePosition } from '../../text/diagnostic.js';
import type { ModelDefinition, NodeDefinition, NodeKind } from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import { inout, input, type Port } from '../../tree/ports/port.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { portOf } from './model-ports.js';

/** What is known of a type of node for which there is no code. Every port is optional. */
export interface NodeDescription extends Pick<NodeType, 'type' | 'kind' | 'ports' | 'children'> {
  /**
   * `model`: from a `TreeNodesModel`. `use`: inferred from the nodes in the mission; a port that is ever given a `{key}`
   * is then `inout`, as nothing tells which way the value goes. `subtree`: it fills a tree that the mission lacks.
   */
  readonly source: 'model' | 'use' | 'subtree';
  /** Whether the kind was told from the name and the number of children alone. */
  readonly kindIsGuessed: boolean;
  /** That of the real node, if the model seems to be of a node that we have. */
  readonly timing?: NodeType['timing'];
  /** Of the model, or of the first use. */
  readonly position: SourcePosition;
}

/** Each node costs as much as its type has ports. Those past this number count as unknown. */
const MAX_DESCRIBED_PORTS = 200;

const CHILDREN: Record<NodeKind, NodeType['children']> = {
  action: { min: 0, max: 0 },
  condition: { min: 0, max: 0 },
  subtree: { min: 0, max: 0 },
  decorator: { min: 1, max: 1 },
  control: { min: 1, max: Infinity },
};

const SOUNDS_LIKE_A_QUESTION =
  /^(?:[Ii]s|[Aa]re|[Hh]as|[Cc]an|[Ww]as|[Ww]ould|[Ss]hould)[A-Z_]|Condition$|(?:Reached|Updated|Received)$/;

function portsOf(entries: Iterable<[string, Port]>): NodeType['ports'] {
  const usable = [...entries].filter(([name]) => name !== 'ID' && /^\p{L}[\p{L}\p{N}_.:-]*$/u.test(name));
  return Object.fromEntries(usable.slice(0, MAX_DESCRIBED_PORTS));
}

export function describeModel({ type, kind, ports, position }: ModelDefinition): NodeDescription {
  const described = portsOf(ports.map((port) => [port.name, portOf(port)]));
  return { type, kind, ports: described, children: CHILDREN[kind], source: 'model', kindIsGuessed: false, position };
}

/** The description that all these nodes of one type fit, if long forms allow one. */
export function describeUses(uses: readonly NodeDefinition[]): NodeDescription {
  const [{ type, position }] = uses;
  const ports = new Map<string, Port>();
  let [min, max] = [Infinity, 0];
  for (const { attributes, children } of uses) {
    [min, max] = [Math.min(min, children.length), Math.max(max, children.length)];
    for (const { name, value } of attributes) {
      if (referencedKey(value, name) !== undefined) ports.set(name, inout.unknown({ optional: true }));
      else if (!ports.has(name)) ports.set(name, input.unknown({ optional: true }));
    }
  }
  const stated = uses.find(({ kind }) => kind !== undefined)?.kind;
  const leaf = SOUNDS_LIKE_A_QUESTION.test(type) ? 'condition' : 'action';
  const kind = stated ?? (max === 0 ? leaf : min === 1 && max === 1 ? 'decorator' : 'control');
  return {
    type,
    kind,
    ports: portsOf(ports),
    children: CHILDREN[kind],
    source: 'use',
    kindIsGuessed: !stated,
    position,
  };
}
