import { poseType } from '../../geometry/pose-ports.js';
import { didYouMean } from '../../text/suggest.js';
import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { type Inputs, input, type Outputs, output } from '../../tree/ports/port.js';
import { waitUntil } from '../link/wait-until.js';
import { Transforms } from '../topics/transforms.js';
import { type NeedRos, pick, qos, topic_name, typeInput } from './ports.js';
import { NO_DATA_CHOICES, type Question, topicCondition, waitForMessage } from './readings.js';

const max_age_msec = input.number({ optional: true, min: 0, description: 'The greatest age of the data.' });

const QUESTION_PORTS = {
  type: typeInput('msg', 'std_msgs/msg/Bool'),
  topic_name,
  field: input.string({ optional: true, description: 'The field to compare, such as `ranges[0]`. By default `data`.' }),
  equals: input.unknown({ optional: true, description: 'The value that it must have, or the name of a constant.' }),
  above: input.number({ optional: true, description: 'It must be greater than this.' }),
  below: input.number({ optional: true, description: 'It must be less than this.' }),
  max_age_msec,
  qos,
  message: output.unknown({ description: 'The message.' }),
  value: output.unknown({ description: 'That field.' }),
};

function questionOf(inputs: Inputs<typeof QUESTION_PORTS>, outputs: Outputs<typeof QUESTION_PORTS>): Question {
  const { type, topic_name: name, qos, max_age_msec: maxAgeMs, field, equals, above, below } = inputs;
  return {
    ...{ type, name, qos, maxAgeMs, field, equals, above, below },
    onMessage(message) {
      outputs.message = message;
      pick(message, field ?? ('data' in message ? 'data' : undefined), outputs);
    },
  };
}

export function rosCondition(ros: NeedRos): NodeType {
  return topicCondition('RosCondition', ros, {
    description: `Whether the latest message of a topic passes the comparisons. With none, a truth value answers for itself,
      and any other message is a yes. With no message, or one that is too old, it fails with \`no-data\`.`,
    ports: {
      ...QUESTION_PORTS,
      if_no_data: input.choice(NO_DATA_CHOICES, {
        default: 'failure',
        description: 'What no data means. Choose `success` where success is the alarm. `stop` fails the whole mission.',
      }),
    },
    question: (inputs, { outputs }) => ({ ...questionOf(inputs, outputs), ifNoData: inputs.if_no_data }),
  });
}

export function rosWaitForMessage(ros: NeedRos): NodeType {
  return action('RosWaitForMessage', {
    description: `Waits for a message that passes the comparisons. One from before the wait counts if it is latched, or no
      older than \`max_age_msec\`.`,
    ports: {
      ...QUESTION_PORTS,
      timeout_msec: input.number({ default: 0, min: 0, description: 'When it fails with `no-data`. 0 is no limit.' }),
    },
    pure: true,
    async run(inputs, context) {
      await waitForMessage(ros(), { ...questionOf(inputs, context.outputs), timeoutMs: inputs.timeout_msec }, context);
    },
  });
}

export function lookupTransform(ros: NeedRos): NodeType {
  return action('LookupTransform', {
    description: 'Writes where one frame is in another, by the latest transforms of TF.',
    ports: {
      target_frame: input.string({ default: 'map', description: 'The frame that the pose is given in.' }),
      source_frame: input.string({ description: 'The frame to find.' }),
      namespace: input.string({ default: '', description: 'The namespace of a robot that has TF topics of its own.' }),
      max_age_msec,
      timeout_msec: input.number({ default: 2000, min: 0, description: 'How long to wait for the transform.' }),
      pose: output(poseType(), { description: 'The pose of the source frame.' }),
    },
    pure: true,
    async run(
      { target_frame: target, source_frame: source, namespace, max_age_msec = Infinity, timeout_msec },
      context,
    ) {
      const transforms = new Transforms(ros(), namespace);
      const isFresh = (): boolean => (transforms.lookUp(target, source)?.ageMs ?? Number.NaN) <= max_age_msec;
      const fresh = await waitUntil(isFresh, context.clock, timeout_msec, context.signal);
      const found = transforms.lookUp(target, source);
      if (found && fresh) return { pose: found.pose };
      const { frames } = transforms;
      const unknown = [target, source].find((frame) => !frames.includes(frame));
      if (found)
        throw new ActionError('no-data', `The transform of ${source} in ${target} is over ${max_age_msec} ms old.`);
      if (!unknown) throw new ActionError('no-transform', `TF does not link ${source} to ${target}.`);
      throw new ActionError('no-transform', `TF has no frame "${unknown}".${didYouMean(unknown, frames)}`);
    },
  });
}
