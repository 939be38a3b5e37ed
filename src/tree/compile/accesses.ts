import type { SourcePosition } from '../../text/diagnostic.js';
import type { Enums } from '../blackboard.js';
import { ForEach } from '../decorators/for-each.js';
import { attributeOf } from '../definition.js';
import type { ScriptAttribute } from '../guards.js';
import { SetBlackboard } from '../leaves/set-blackboard.js';
import type { NodeType } from '../node-type.js';
import { isRequired, type Port } from '../ports/port.js';
import { entryType, keyType, scriptType } from '../ports/scoped-types.js';
import { type Expression, operandsOf, type ScriptSyntax } from '../script/syntax.js';
import type { Blueprint, PortSource } from './blueprint.js';

/** One use of a blackboard key by a node. */
export interface Access {
  readonly key: string;
  /** `assign` is a script's `=`, which writes a key that must exist. */
  readonly mode: 'read' | 'write' | 'assign';
  /** Whether the mission fails if the key is unset. */
  readonly required: boolean;
  readonly node: Blueprint;
  /** The port, or the attribute that holds the script. */
  readonly attribute: string;
  /** Absent for a script. */
  readonly port?: Port;
  /** Whether a script asks whether it is set, and so expects that it may not be. */
  readonly isTested?: boolean;
  /** The text that it writes, if the file gives that. */
  readonly text?: string;
}

const BEFORE: readonly ScriptAttribute[] = ['_failureIf', '_successIf', '_skipIf', '_while'];
const AFTER: readonly ScriptAttribute[] = ['_onSuccess', '_onFailure', '_onHalted', '_post'];

/** What a node reads and writes before its children run, in order. */
export function accessesBefore(node: Blueprint, enums: Enums): Access[] {
  const accesses = ofGuards(node, BEFORE, enums);
  for (const source of node.ports) if (source.port.direction !== 'output') addInput(node, source, enums, accesses);
  for (const { name: attribute, port, key } of node.ports) {
    if (port.direction === 'input' || key === undefined) continue;
    accesses.push({ key, mode: 'write', required: false, node, attribute, port });
  }
  if (isOfType(node, ForEach)) return [...accesses, ...itemsOf(node)];
  return node.type.keysUsed ? [...accesses, ...withoutPorts(node)] : accesses;
}

const isOfType = ({ type }: Blueprint, other: NodeType): boolean => type === other;

/** Each item that the file spells out, so that its readers are checked as if it stood on their ports. */
function itemsOf(node: Blueprint): Access[] {
  const [{ literal }, { key, name: attribute }] = node.ports;
  const texts = ((literal?.value ?? []) as unknown[]).filter((item) => typeof item === 'string');
  return key === undefined ? [] : texts.map((text) => ({ key, mode: 'write', required: false, node, attribute, text }));
}

function withoutPorts(node: Blueprint): Access[] {
  const attributes = Object.fromEntries(node.definition.attributes.map(({ name, value }) => [name, value]));
  const { reads = [], writes = [] } = node.type.keysUsed?.(attributes) ?? {};
  return [
    ...reads.map((key) => ({ key, mode: 'read', required: true, node, attribute: '' }) as const),
    ...writes.map((key) => ({ key, mode: 'write', required: false, node, attribute: '' }) as const),
  ];
}

/** What its postconditions read and write. */
export function accessesAfter(node: Blueprint, enums: Enums): Access[] {
  return ofGuards(node, AFTER, enums);
}

export function positionOf({ node: { definition }, attribute }: Pick<Access, 'node' | 'attribute'>): SourcePosition {
  return (attributeOf(definition, attribute) ?? definition).position;
}

function ofGuards(node: Blueprint, attributes: readonly ScriptAttribute[], enums: Enums): Access[] {
  const accesses: Access[] = [];
  for (const attribute of node.scripts ? attributes : []) {
    const script = node.scripts?.[attribute];
    if (script) addScript(node, attribute, script, enums, accesses);
  }
  return accesses;
}

function addInput(node: Blueprint, source: PortSource, enums: Enums, accesses: Access[]): void {
  const { name: attribute, port, key, literal } = source;
  if (key !== undefined) {
    const required = isRequired(port) || (port.inherited === true && key !== port.key);
    accesses.push({ key, mode: 'read', required, node, attribute, port });
  } else if (literal && port.type === scriptType) {
    addScript(node, attribute, literal.value as ScriptSyntax, enums, accesses);
  } else if (literal && isOfType(node, SetBlackboard) && port.type === keyType) {
    const value = node.ports.find(({ name }) => name === 'value');
    accesses.push({
      key: String(literal.value),
      mode: 'write',
      required: false,
      node,
      attribute,
      text: value?.literal?.text,
    });
  } else if (literal && (port.type === keyType || port.type === entryType)) {
    accesses.push({ key: String(literal.value), mode: 'read', required: false, node, attribute });
  }
}

function addScript(node: Blueprint, attribute: string, script: ScriptSyntax, enums: Enums, accesses: Access[]): void {
  const add = (key: string, mode: Access['mode']) =>
    accesses.push({ key, mode, required: mode !== 'write', node, attribute });
  const visit = (expression: Expression): void => {
    if (expression.kind === 'isSet') {
      let tested = expression.operand;
      for (; tested.kind === 'part'; tested = tested.whole) visit(tested.step);
      if (tested.kind === 'name')
        accesses.push({ key: tested.name, mode: 'read', required: false, isTested: true, node, attribute });
      return;
    }
    for (const operand of operandsOf(expression)) visit(operand);
    if (expression.kind === 'name' && !enums.has(expression.name)) add(expression.name, 'read');
    if (expression.kind !== 'assignment') return;
    const { key, operator } = expression;
    if (operator !== ':=' && operator !== '=') add(key, 'read');
    add(key, operator === ':=' ? 'write' : 'assign');
  };
  for (const statement of script.statements) visit(statement);
}
