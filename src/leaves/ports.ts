import { inout, input, listOf, type NodeInfo, output, type Port, type PortOptions, type PortType } from '../index.js';
import { referencedKey } from '../tree/ports/reference.js';
import type { Program } from './program.js';
import type { AnnouncedNode, AnnouncedPort } from './protocol.js';
import { decode } from './values.js';

const CONVERT_MS = 1000;
const MAX_REMEMBERED_TEXTS = 1000;
const MAKERS = { input, output, inout };

const SCALARS = [input.number(), input.integer(), input.boolean(), input.string()].map(
  ({ type }): PortType<unknown> => type,
);
const PLAIN_TYPES = new Map([...SCALARS, ...SCALARS.map((type) => listOf(type))].map((type) => [type.name, type]));

/** A type whose text the child reads. It is asked at once, so a wrong literal shows before the mission starts. */
function convertedByChild(program: Program, type: string, port: AnnouncedPort): PortType<unknown> {
  const remembered = new Map<string, unknown>();
  const parse = (text: string): unknown => {
    if (remembered.has(text)) return remembered.get(text);
    const connection = program.readyConnection;
    // Groot saves "" for a port that was not filled in. Text that cannot be tried now is still read at the tick.
    if (text === '' || !connection) return text;
    const request = () => ({ op: 'convert', type, port: port.name, text });
    const call = connection.call({ subject: `the port "${port.name}" of ${type}`, timeoutMs: 5 * CONVERT_MS, request });
    connection.wait(call, (connection.busyWith?.sentAt ?? 0) + CONVERT_MS);
    connection.withdraw(call);
    if (!call.reply) return text;
    if (call.reply.error) throw new TypeError(call.reply.error.message);
    if (remembered.size === MAX_REMEMBERED_TEXTS) remembered.clear();
    remembered.set(text, decode(call.reply.value, program) ?? text);
    return remembered.get(text);
  };
  return { name: port.type, parse, accept: (value) => value };
}

function portTypeOf(program: Program, type: string, port: AnnouncedPort): PortType<unknown> {
  if (port.choices) return input.choice(port.choices).type;
  if (port.converts && port.type !== 'string' && port.type !== 'any') return convertedByChild(program, type, port);
  return PLAIN_TYPES.get(port.type) ?? input.unknown().type;
}

function defaultOf(port: AnnouncedPort, program: Program): PortOptions<unknown> {
  if (port.default === undefined) return { default: decode(port.defaultValue, program) ?? undefined };
  const key = referencedKey(port.default, port.name);
  if (key !== undefined) return { key };
  try {
    return { default: PLAIN_TYPES.get(port.type)?.parse(port.default) ?? port.default };
  } catch {
    // The child reads its default itself. This one is only shown.
    return { default: port.default };
  }
}

export function portsOf(program: Program, { type, ports }: AnnouncedNode): Record<string, Port> {
  const portOf = (port: AnnouncedPort): Port => {
    const options = { description: port.description, optional: port.optional, ...defaultOf(port, program) };
    return (MAKERS[port.direction] as typeof input)(portTypeOf(program, type, port), options);
  };
  return Object.fromEntries(ports.map((port) => [port.name, portOf(port)]));
}

/** What a node's attributes give each port, for a child that reads ports itself. */
export function bindingsOf(node: NodeInfo, { ports }: AnnouncedNode, isRoot: boolean): object {
  const attributes: Readonly<Record<string, string | undefined>> = { ...node.attributes, name: node.name };
  const portKeys: Record<string, string> = {};
  const literals: Record<string, string> = {};
  for (const { name, direction, default: fallback = '' } of ports) {
    const text = attributes[name];
    const key = referencedKey(text ?? fallback, name) ?? (direction === 'output' ? text?.trim() : undefined);
    if (key) portKeys[name] = isRoot ? key.replace(/^@/, '') : key;
    else if (text !== undefined) literals[name] = text;
  }
  return { portKeys, literals };
}
