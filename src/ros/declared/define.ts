import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output, type Port, type Ports } from '../../tree/ports/port.js';
import { convert, type PortType } from '../../tree/ports/port-type.js';
import { type NeedRos, server_timeout } from '../leaves/ports.js';
import { type Question, topicCondition, waitForMessage } from '../leaves/readings.js';
import { callService, publish, type Request, sendGoal } from '../leaves/requests.js';
import { fieldAt, messageFrom } from '../messages/field-path.js';
import type { RosMessage } from '../messages/layout.js';
import { type Declaration, KINDS, type Kind, PORT_TYPES } from './schema.js';
import { fill, inputFields } from './templates.js';

type Values = Record<string, unknown>;

/** A node of a declarations file that has been checked. */
export interface DeclaredNode extends Declaration {
  readonly name: string;
  readonly kind: Kind;
  /** Its ROS type, in full. */
  readonly type: string;
}

const SENDERS = { action: sendGoal, service: callService, publish };

function typeOf({ type }: { type: keyof typeof PORT_TYPES }): PortType<unknown> {
  return PORT_TYPES[type];
}

/** It also has the ports that BehaviorTree.ROS2 and Nav2 give every such node, so that their files run unchanged. */
function portsOf(node: DeclaredNode): Ports {
  const { nameKey, namePorts } = KINDS[node.kind];
  const ports: Record<string, Port> = {};
  for (const name of namePorts) {
    const optional = node[nameKey] !== undefined || name !== namePorts[0];
    ports[name] = input.string({ optional, description: `The ${nameKey} to use.` });
  }
  if (nameKey === 'server') ports.server_timeout = server_timeout;
  for (const [name, port] of Object.entries(node.inputs)) {
    const { optional, description } = port;
    const fallback = port.default === undefined ? undefined : convert(typeOf(port), port.default);
    ports[name] = input(typeOf(port), { default: fallback, optional, description });
  }
  for (const [name, port] of Object.entries({ ...node.feedback, ...node.outputs })) {
    ports[name] = output(typeOf(port), { description: port.description });
  }
  return ports;
}

function nameOf(node: DeclaredNode, inputs: Values): string {
  const { nameKey, namePorts } = KINDS[node.kind];
  const given = namePorts.filter((port) => !(port in node.inputs)).map((port) => inputs[port]);
  return `${given.find(Boolean) ?? fill(node[nameKey], inputs)}`;
}

function writer(ports: Declaration['outputs'], outputs: Values): (message: RosMessage) => void {
  return (message) => {
    for (const [name, port] of Object.entries(ports)) {
      outputs[name] = convert(typeOf(port), port.field === '.' ? message : fieldAt(message, port.field ?? name));
    }
  };
}

function requestOf(node: DeclaredNode, inputs: Values, outputs: Values): Request {
  const fromPorts = inputFields(node).map(([port, field]) => [field, inputs[port]] as const);
  const whole = fromPorts.find(([field]) => field === '.');
  return {
    type: node.type,
    name: nameOf(node, inputs),
    message: whole ? (whole[1] as RosMessage) : messageFrom([...Object.entries(node.fields), ...fromPorts]),
    timeoutMs: (inputs.server_timeout as number | undefined) ?? node.server_timeout,
    moves: node.moves,
    successField: node.success_field,
    qos: node.qos,
    onReply: writer(node.outputs, outputs),
    onFeedback: writer(node.feedback, outputs),
  };
}

function questionOf(node: DeclaredNode, inputs: Values, outputs: Values): Question {
  const [above, below] = [node.above, node.below]
    .map((bound) => fill(bound, inputs))
    .map((bound) => (bound === undefined ? undefined : convert(PORT_TYPES.number, bound)));
  const { type, qos, field, max_age_msec: maxAgeMs } = node;
  const [name, equals] = [nameOf(node, inputs), fill(node.equals, inputs)];
  return { type, name, qos, maxAgeMs, field, equals, above, below, onMessage: writer(node.outputs, outputs) };
}

export function defineDeclared(node: DeclaredNode, ros: NeedRos): NodeType {
  const { name, kind, repeatable } = node;
  const spec = { description: node.description ?? `Uses ${node.type}.`, ports: portsOf(node) };
  if (kind === 'condition') {
    return topicCondition(name, ros, {
      ...spec,
      question: (inputs, { outputs }) => ({ ...questionOf(node, inputs, outputs), ifNoData: node.if_no_data }),
    });
  }
  if (kind === 'wait_for') {
    return action(name, {
      ...spec,
      pure: true,
      run: async (inputs, context) =>
        waitForMessage(ros(), { ...questionOf(node, inputs, context.outputs), timeoutMs: node.timeout_msec }, context),
    });
  }
  return action(name, {
    ...spec,
    repeatable,
    claims: (inputs) => node.claims.map((claim) => `${fill(claim, inputs)}`),
    run: async (inputs, context) => SENDERS[kind](ros(), requestOf(node, inputs, context.outputs), context),
  });
}
