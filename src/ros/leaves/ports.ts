import { ActionError } from '../../tree/failure.js';
import { input, output } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import type { Qos } from '../driver.js';
import { fieldAt } from '../messages/field-path.js';
import { fullTypeName, type InterfaceKind, type RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { LATCHED } from '../topics/latest.js';

/** Gives the node, or throws if the leaves were made without one, as for `check` and for a simulated run. */
export type NeedRos = () => RosNode;

export function needing(ros: RosNode | undefined): NeedRos {
  return () => {
    if (ros) return ros;
    throw new ActionError('no-ros', 'This node needs ROS 2. Run the mission with --ros, or rehearse it.');
  };
}

export function typeInput(kind: InterfaceKind, example: string) {
  const type: PortType<string> = {
    name: 'ros-type',
    parse: (text) => fullTypeName(text, kind),
    accept: () => undefined,
  };
  return input(type, { description: `Its type, such as \`${example}\`.` });
}

export const server_timeout = input.number({
  optional: true,
  min: 0,
  description: 'Milliseconds for the server to appear, and then to answer (5000). It never limits an accepted goal.',
});

export const topic_name = input.string({ description: 'The topic.' });

export const QOS_CHOICES = ['auto', 'reliable', 'best_effort', 'latched'] as const;
export type QosChoice = (typeof QOS_CHOICES)[number];

export const QOS_OF: Readonly<Record<QosChoice, Qos | undefined>> = {
  auto: undefined,
  reliable: { reliability: 'reliable' },
  best_effort: { reliability: 'best_effort' },
  latched: LATCHED,
};

export const qos = input.choice(QOS_CHOICES, {
  default: 'auto',
  description: '`latched` is reliable and transient local. `auto` publishes reliably, and hears any publisher.',
});

/** Scripts cannot look into an object, so each leaf can write one field on its own. */
export function pickingPorts(what: string) {
  return {
    field: input.string({ optional: true, description: `A field of the ${what}, such as \`pose.position.x\`.` }),
    value: output.unknown({ description: 'That field.' }),
  };
}

export function pick(message: RosMessage, field: string | undefined, outputs: { value: unknown }): void {
  if (field) outputs.value = fieldAt(message, field);
}
