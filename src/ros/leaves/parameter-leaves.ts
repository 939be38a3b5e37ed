import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { type Inputs, input, output } from '../../tree/ports/port.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { type NeedRos, server_timeout } from './ports.js';

/** The field of a `ParameterValue` that holds each type. Type 0 is a parameter that is not set. */
const FIELDS = [
  undefined,
  'bool_value',
  'integer_value',
  'double_value',
  'string_value',
  'byte_array_value',
  'bool_array_value',
  'integer_array_value',
  'double_array_value',
  'string_array_value',
] as const;

const PORTS = {
  node_name: input.string({ default: '~', description: "The node that has it. By default the executor's own." }),
  parameter: input.string({ description: 'Its name, such as `FollowPath.max_vel_x`.' }),
  server_timeout,
};

async function getParameter(ros: RosNode, inputs: Inputs<typeof PORTS>, signal: AbortSignal) {
  const { node_name, parameter, server_timeout: timeoutMs } = inputs;
  const client = ros.service<{ values: RosMessage[] }>(
    'rcl_interfaces/srv/GetParameters',
    `${node_name}/get_parameters`,
  );
  const [held] = (await client.call({ names: [parameter] }, { signal, timeoutMs })).values;
  const type = Number(held?.type);
  const field = FIELDS[type];
  if (field) return { type, field, value: held[field] };
  throw new ActionError('no-such-parameter', `${ros.resolve(node_name)} has no parameter "${parameter}".`);
}

export function rosGetParameter(ros: NeedRos): NodeType {
  return action('RosGetParameter', {
    description: 'Reads a parameter of any node.',
    ports: { ...PORTS, value: output.unknown({ description: 'Its value.' }) },
    pure: true,
    run: async (inputs, { signal }) => ({ value: (await getParameter(ros(), inputs, signal)).value }),
  });
}

export function rosSetParameter(ros: NeedRos): NodeType {
  return action('RosSetParameter', {
    description: 'Sets a parameter of any node. The value is converted to the type that the parameter has.',
    ports: { ...PORTS, value: input.unknown({ description: 'Its new value. Write a list as `1;2;3`.' }) },
    repeatable: true,
    async run(inputs, { signal }) {
      const { node_name, parameter: name, value, server_timeout: timeoutMs } = inputs;
      const { type, field } = await getParameter(ros(), inputs, signal);
      const { results } = await ros()
        .service<{ results: RosMessage[] }>('rcl_interfaces/srv/SetParameters', `${node_name}/set_parameters`)
        .call({ parameters: [{ name, value: { type, [field]: value } }] }, { signal, timeoutMs });
      if (results[0]?.successful) return;
      const why = results[0]?.reason || 'It gave no reason.';
      throw new ActionError('parameter-refused', `${ros().resolve(node_name)} refused to set "${name}": ${why}`);
    },
  });
}
