import { type Diagnostic, errorAt, messageOf, warningAt } from '../../text/diagnostic.js';
import { closest, didYouMean } from '../../text/suggest.js';
import type { Enums } from '../blackboard.js';
import type { AttributeDefinition, NodeDefinition } from '../definition.js';
import { SCRIPT_ATTRIBUTES, type ScriptAttribute } from '../guards.js';
import type { NodeType } from '../node-type.js';
import { convertWithEnums } from '../ports/convert-with-enums.js';
import { isRequired, type Port } from '../ports/port.js';
import { referencedKey } from '../ports/reference.js';
import { isScoped, scriptType } from '../ports/scoped-types.js';
import { parseScript } from '../script/parse.js';
import type { ScriptSyntax } from '../script/syntax.js';
import type { Blueprint, PortSource } from './blueprint.js';
import { diagnoseMisspeltGuard } from './misspelt-guards.js';

export type Report = (diagnostic: Diagnostic) => void;

function isScriptAttribute(name: string): name is ScriptAttribute {
  return (SCRIPT_ATTRIBUTES as readonly string[]).includes(name);
}

/** Parses a node's pre- and postconditions. Other attributes that begin with `_` are notes, and are left alone. */
export function compileScripts({ type, attributes }: NodeDefinition, report: Report): Blueprint['scripts'] {
  let scripts: Partial<Record<ScriptAttribute, ScriptSyntax>> | undefined;
  for (const attribute of attributes) {
    const { name, value, position } = attribute;
    if ((!name.startsWith('_') && type !== 'SubTree') || value.trim() === '') continue;
    if (!isScriptAttribute(name)) {
      const problem = diagnoseMisspeltGuard(attribute);
      if (problem) report(problem);
      continue;
    }
    try {
      scripts = { ...scripts, [name]: parseScript(value) };
    } catch (error) {
      report(errorAt(position, 'bad-script', `The script in ${name} cannot be read. ${messageOf(error)}`));
    }
  }
  return scripts;
}

function sourceOf(type: string, port: Port, attribute: AttributeDefinition, enums: Enums, report: Report): PortSource {
  const { name, value: text, position } = attribute;
  const key = referencedKey(text, name);
  if (key !== undefined && !(isScoped(port.type) && port.type.readsBraces)) return { name, port, key };
  if (port.type !== scriptType && /^\s*\{[\w@]+\s*$|^\s*[\w@]+\}\s*$/.test(text)) {
    report(warningAt(position, 'unmatched-brace', `"${text}" has one brace, so it is not a key. Add the other.`));
  }
  if (port.direction === 'output') return { name, port, key: text.trim() || undefined };
  try {
    return { name, port, literal: { text, value: convertWithEnums(port.type, key ?? text, enums) } };
  } catch (error) {
    const code = port.type === scriptType ? 'bad-script' : 'bad-literal';
    report(errorAt(position, code, `The port "${name}" of ${type} cannot be read. ${messageOf(error)}`));
    return { name, port };
  }
}

/** Ties each port of the type to what the node's attributes give it. */
export function compilePorts(
  node: NodeDefinition,
  { type, ports, needsOneOf }: Pick<NodeType, 'type' | 'ports' | 'needsOneOf'>,
  enums: Enums,
  report: Report,
): PortSource[] {
  const names = Object.keys(ports);
  const given = new Map(node.attributes.map((attribute) => [attribute.name, attribute]));
  const misspelt = new Set<string | undefined>();
  for (const { name, position } of node.attributes) {
    if (name.startsWith('_') || Object.hasOwn(ports, name)) continue;
    const candidates = [...names, 'name', ...SCRIPT_ATTRIBUTES];
    const advice = names.length > 0 ? `Its ports are ${names.join(', ')}.` : 'It has no ports.';
    report(errorAt(position, 'unknown-port', `${type} has no port "${name}".${didYouMean(name, candidates, advice)}`));
    misspelt.add(closest(name, candidates));
  }
  // A port may be called `name`. It then reads the node's name.
  if (node.name !== undefined) given.set('name', { name: 'name', value: node.name, position: node.position });
  if (needsOneOf?.every((name) => !given.has(name) && !misspelt.has(name))) {
    const choices = needsOneOf.map((name) => `"${name}"`).join(' or ');
    report(errorAt(node.position, 'missing-port', `${type} needs the port ${choices}. Add one of them.`));
  }
  return names.map((name) => {
    const port = ports[name];
    const attribute = given.get(name);
    // The type's own string, since V8 stores under a name that was cut from the file several times slower.
    if (attribute) return sourceOf(type, port, { ...attribute, name }, enums, report);
    if (isRequired(port) && port.key === undefined && !misspelt.has(name)) {
      const message = `${type} needs the port "${name}". Add ${name}="…" with a value of the type ${port.type.name}, or a {key}.`;
      report(errorAt(node.position, 'missing-port', message));
    }
    return { name, port, key: port.key };
  });
}
