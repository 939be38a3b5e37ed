import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { fieldsInput, readFields } from './fields-port.js';
import { type NeedRos, pick, pickingPorts, qos, server_timeout, topic_name, typeInput } from './ports.js';
import { callService, publish, sendGoal } from './requests.js';

const success_field = input.string({
  optional: true,
  description: 'The field of the answer that must be true: by default `success`, if there is one. Or `none`.',
});

const MOVES = 'Whether it may move something. If so, losing its server stops the whole mission.';

export function rosAction(ros: NeedRos): NodeType {
  return action('RosAction', {
    description: 'Sends a goal to any ROS action, and succeeds if the goal does. A halt cancels the goal.',
    ports: {
      type: typeInput('action', 'nav2_msgs/action/Spin'),
      server_name: input.string({ description: "The action's name." }),
      goal: fieldsInput('The goal'),
      result: output.unknown({ description: 'The result, also of a goal that was aborted.' }),
      ...pickingPorts('result'),
      feedback: output.unknown({ description: 'The latest feedback.' }),
      success_field,
      server_timeout,
      moves: input.boolean({ default: true, description: MOVES }),
      claims: input.strings({ default: [], description: 'What it holds until it has stopped, such as a robot.' }),
    },
    claims: ({ claims }) => claims,
    async run(inputs, context) {
      const { type, server_name: name, server_timeout: timeoutMs, success_field: successField, moves } = inputs;
      const { outputs } = context;
      await sendGoal(
        ros(),
        {
          ...{ type, name, timeoutMs, successField, moves },
          message: readFields('goal', inputs.goal, context),
          onFeedback(feedback) {
            outputs.feedback = feedback;
          },
          onReply(result) {
            outputs.result = result;
            pick(result, inputs.field, outputs);
          },
        },
        context,
      );
    },
  });
}

export function rosService(ros: NeedRos): NodeType {
  return action('RosService', {
    description: 'Calls any ROS service, and succeeds when it has answered, unless it says that it failed.',
    ports: {
      type: typeInput('srv', 'std_srvs/srv/Trigger'),
      service_name: input.string({ description: "The service's name." }),
      request: fieldsInput('The request'),
      response: output.unknown({ description: 'The response.' }),
      ...pickingPorts('response'),
      success_field,
      server_timeout,
      moves: input.boolean({ default: false, description: MOVES }),
    },
    async run(inputs, context) {
      const { type, service_name: name, server_timeout: timeoutMs, success_field: successField, moves } = inputs;
      const message = readFields('request', inputs.request, context);
      const onReply = (response: typeof message): void => {
        context.outputs.response = response;
        pick(response, inputs.field, context.outputs);
      };
      await callService(ros(), { type, name, message, timeoutMs, successField, moves, onReply }, context);
    },
  });
}

export function rosPublish(ros: NeedRos): NodeType {
  return action('RosPublish', {
    description: 'Publishes one message. A header with no stamp gets the time.',
    ports: { type: typeInput('msg', 'std_msgs/msg/String'), topic_name, message: fieldsInput('The message'), qos },
    async run({ type, topic_name: name, message, qos }, context) {
      await publish(ros(), { type, name, qos, message: readFields('message', message, context) }, context);
    },
  });
}
