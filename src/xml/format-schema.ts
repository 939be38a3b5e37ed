import type { Enums } from '../tree/blackboard.js';
import { SCRIPT_ATTRIBUTES } from '../tree/guards.js';
import type { NodeType } from '../tree/node-type.js';
import { isRequired, type Port } from '../tree/ports/port.js';
import { formatElements, type Tag, tag } from './format-elements.js';
import { defaultText } from './format-models.js';

/** What a schema needs of a type of node. */
export type SchemaNode = Pick<NodeType, 'type' | 'ports' | 'children'> & { readonly description?: string };

const xs = (name: string, attributes?: Tag['attributes'], ...children: Tag[]): Tag =>
  tag(`xs:${name}`, attributes, children);

/** Forms that name their node in `ID`, where a schema cannot follow, and how many children each takes. */
const OPEN_FORMS: Record<string, readonly [number, number]> = {
  Action: [0, 0],
  Condition: [0, 0],
  Decorator: [1, 1],
  Control: [1, Infinity],
  SubTree: [0, 0],
  SubTreePlus: [0, 0],
};

/** What editors keep on a node. A schema cannot allow every name that begins with `_`. */
const NOTES = ['_description', '_collapsed', '_uid', '_fullpath'];

/** The texts that each plain type of port reads, as patterns. */
const LITERALS: Record<string, string> = {
  number: String.raw`[+\-]?(\d+(\.\d*)?|\.\d+)([eE][+\-]?\d+)?|[+\-]?[iI][nN][fF](inity|INITY)?`,
  integer: String.raw`[+\-]?\d+(\.0*)?`,
};
const TRUTH_VALUES = ['true', 'false', 'True', 'False', 'TRUE', 'FALSE', '1', '0'];

/** An XML Schema 1.0 for missions that use these nodes. */
export function formatSchema(nodes: Iterable<SchemaNode>, enums: Enums): string {
  const known = [...nodes]
    .filter(({ type }) => isPlainName(type) && !Object.hasOwn(OPEN_FORMS, type))
    .sort((a, b) => (a.type < b.type ? -1 : 1));
  const forms = Object.entries(OPEN_FORMS).map(([name, [min, max]]) =>
    element(name, [...childNodes({ min, max }), attribute('ID', { use: 'required' }), COMMON, ANY_ATTRIBUTE]),
  );
  return formatElements(
    xs(
      'schema',
      { 'xmlns:xs': 'http://www.w3.org/2001/XMLSchema' },
      rootElement(),
      xs('group', { name: 'node' }, xs('choice', {}, ...known.map(nodeElement), ...forms)),
      xs(
        'attributeGroup',
        { name: 'common' },
        ...['name', ...SCRIPT_ATTRIBUTES, ...NOTES].map((name) => attribute(name)),
      ),
      xs('simpleType', { name: 'reference' }, pattern(String.raw`$?\{[^{}"]+\}|=`)),
      ...Object.entries(LITERALS).map(([name, literal]) =>
        orReference(name, pattern(literal), ...oneOf([...enums.keys()])),
      ),
      orReference('boolean', ...oneOf(TRUTH_VALUES)),
    ),
  );
}

const COMMON = xs('attributeGroup', { ref: 'common' });
const ANY_ATTRIBUTE = xs('anyAttribute', { processContents: 'skip' });

/** A colon would need a namespace. */
function isPlainName(name: string): boolean {
  return /^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(name);
}

function rootElement(): Tag {
  const anything = xs('sequence', {}, xs('any', { processContents: 'skip', minOccurs: 0, maxOccurs: 'unbounded' }));
  const sections = xs(
    'choice',
    { minOccurs: 0, maxOccurs: 'unbounded' },
    element('BehaviorTree', [...childNodes({ min: 1, max: 1 }), attribute('ID'), ANY_ATTRIBUTE]),
    element('include', [attribute('path', { use: 'required' }), attribute('ros_pkg'), attribute('BTCPP_format')]),
    element('TreeNodesModel', [anything]),
  );
  return element('root', [
    sections,
    ...['BTCPP_format', 'main_tree_to_execute', 'project_name'].map((name) => attribute(name)),
  ]);
}

function nodeElement({ type, description, children, ports }: SchemaNode): Tag {
  const attributes = Object.entries(ports).filter(([name]) => name !== 'name' && isPlainName(name));
  return element(type, [...childNodes(children), ...attributes.map(portAttribute), COMMON], description);
}

function portAttribute([name, port]: [string, Port]): Tag {
  const fallback = defaultText(port);
  const summary = `${port.direction} ${port.type.name}${fallback ? `, ${fallback} by default` : ''}`;
  const notes = annotation(`${port.description ?? ''} (${summary})`);
  const use = isRequired(port) && port.key === undefined ? 'required' : undefined;
  const { choices, name: type } = port.type;
  if (port.direction === 'output') return attribute(name, {}, ...notes);
  if (choices?.length) return xs('attribute', { name, use }, ...notes, orReference(undefined, ...oneOf(choices)));
  return attribute(name, { use, ...((type === 'boolean' || Object.hasOwn(LITERALS, type)) && { type }) }, ...notes);
}

function element(name: string, content: readonly Tag[], description?: string): Tag {
  // Without `mixed`, an element that takes no children may not hold a line break either.
  const mixed = content.some(({ name }) => name === 'xs:group' || name === 'xs:choice') ? undefined : 'true';
  return xs('element', { name }, ...annotation(description), xs('complexType', { mixed }, ...content));
}

function attribute(name: string, more: Tag['attributes'] = {}, ...content: Tag[]): Tag {
  return xs('attribute', { name, type: 'xs:string', ...more }, ...content);
}

function childNodes({ min, max }: SchemaNode['children']): Tag[] {
  return max === 0
    ? []
    : [xs('group', { ref: 'node', minOccurs: min, maxOccurs: max === Infinity ? 'unbounded' : max })];
}

function annotation(text = ''): Tag[] {
  return text ? [xs('annotation', {}, tag('xs:documentation', {}, text.replace(/\s+/g, ' ').trim()))] : [];
}

function pattern(value: string): Tag {
  return xs('restriction', { base: 'xs:token' }, xs('pattern', { value }));
}

function oneOf(values: readonly string[]): Tag[] {
  const choices = values.map((value) => xs('enumeration', { value }));
  return choices.length > 0 ? [xs('restriction', { base: 'xs:token' }, ...choices)] : [];
}

function orReference(name: string | undefined, ...restrictions: Tag[]): Tag {
  const members = restrictions.map((restriction) => xs('simpleType', {}, restriction));
  return xs('simpleType', { name }, xs('union', { memberTypes: 'reference' }, ...members));
}
