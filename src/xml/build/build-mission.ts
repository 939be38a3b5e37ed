import { showValue } from '../../text/show-value.js';
import type { NodeDefinition, TreeDefinition } from '../../tree/definition.js';
import type { ScriptAttribute } from '../../tree/guards.js';
import { nodeAt } from '../../tree/node-at.js';
import type { NodeType } from '../../tree/node-type.js';
import type { Port, Ports } from '../../tree/ports/port.js';
import { formatValue, unknownType } from '../../tree/ports/port-type.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { formatMission } from '../format-mission.js';
import { parseMission } from '../parse-mission.js';
import { Key, type KeyOf } from './key.js';
import type { StandardNodes } from './standard-nodes.js';

type ValueOf<P extends Port> = ReturnType<P['type']['parse']>;

/** An input takes a value or a key. A port that is written takes a key. */
type PortValues<P extends Ports> = {
  readonly [Name in keyof P]?:
    | KeyOf<ValueOf<P[Name]>>
    | (P[Name]['direction'] extends 'input' ? Readonly<ValueOf<P[Name]>> | ValueOf<P[Name]> : never);
};

type Attributes<Type> = (Type extends NodeType<infer P> ? PortValues<P> : StandardNodes[Type & keyof StandardNodes]) & {
  readonly [Name in 'name' | ScriptAttribute]?: string;
};

/** Until `buildMission` gives each node its line in the XML. */
const NOWHERE = { file: 'mission.xml', line: 1, column: 1 };

/**
 * A node for `buildMission`: one of your own by its definition, or a standard one by its name. A wrong name or type of
 * a port is an error of the compiler.
 */
export function node<Type extends NodeType | keyof StandardNodes>(
  type: Type,
  attributes?: NoInfer<Attributes<Type>> & { readonly [Symbol.iterator]?: never },
  children?: readonly NodeDefinition[],
): NodeDefinition;
/** The same for a node that has children and no attributes. */
export function node(type: NodeType | keyof StandardNodes, children: readonly NodeDefinition[]): NodeDefinition;
export function node(
  type: NodeType | string,
  given: object = {},
  children?: readonly NodeDefinition[],
): NodeDefinition {
  if (Array.isArray(given)) return nodeAt(NOWHERE, nameOf(type), {}, given);
  const texts = Object.entries(given).map(([name, value]) => [
    name,
    value === undefined ? undefined : textOf(value, typeof type === 'string' ? undefined : type.ports[name]),
  ]);
  return nodeAt(NOWHERE, nameOf(type), Object.fromEntries(texts), children);
}

const nameOf = (type: NodeType | string): string => (typeof type === 'string' ? type : type.type);

function textOf(value: unknown, port: Port | undefined): string {
  if (value instanceof Key) return `{${value.name}}`;
  if (typeof value === 'string' && referencedKey(value, '_') !== undefined) return value;
  if (port?.type.format) return formatValue(port.type, value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (!port || port.type === unknownType) return `json:${JSON.stringify(value)}`;
  throw new TypeError(`The type ${port.type.name} cannot write ${showValue(value)}. Give it a "format", or use a key.`);
}

/** How to name a mission that is built. */
export interface BuildMissionOptions {
  /** Its name in messages, and the file that its paths are relative to. Default: `mission.xml`. */
  readonly file?: string;
}

/**
 * A mission of these trees, by their IDs. The first is the main one. It is the same as the XML that `formatMission`
 * gives for it, and messages name the lines of that.
 */
export function buildMission(
  trees: Readonly<Record<string, NodeDefinition>>,
  { file = NOWHERE.file }: BuildMissionOptions = {},
): TreeDefinition {
  const list = Object.entries(trees).map(([id, root]) => ({ id, root, position: NOWHERE }));
  return parseMission(formatMission({ file, mainTree: list[0]?.id, trees: list, models: [], warnings: [] }), { file });
}
