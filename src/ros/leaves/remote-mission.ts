import { action } from '../../tree/define/async-action.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { executeMission, feedbackFrom, goalFor, resultFrom } from '../missions/wire.js';
import { fieldsInput, readFields } from './fields-port.js';
import { type NeedRos, pick, pickingPorts, server_timeout } from './ports.js';
import { RemotePause } from './remote-pause.js';

/** The failures after which the remote robot may still be moving. */
const UNKNOWN_OUTCOMES = ['unknown-outcome', 'not-stopped'];

/** It claims the executor, so that branches take turns at it. An unknown outcome over there is one here too. */
export function remoteMission(ros: NeedRos): NodeType {
  return action('RemoteMission', {
    description:
      'Runs a mission on another executor, and succeeds if that does. A halt cancels it, and a pause pauses it.',
    ports: {
      executor: input.string({ description: "The other executor's node, such as `/r1/missiontree`." }),
      tree: input.string({ optional: true, description: 'The ID of a tree that it knows, or of one in `mission`.' }),
      mission: input.string({ optional: true, description: "A mission's XML." }),
      inputs: fieldsInput('Its first keys'),
      priority: input.integer({ default: 0, description: 'Of the missions that wait there, the highest goes first.' }),
      urgent: input.boolean({ default: false, description: 'Whether it pauses the missions that run there.' }),
      outputs: output.unknown({ description: 'Its blackboard at the end.' }),
      ...pickingPorts('outputs'),
      server_timeout,
    },
    claims: ({ executor }) => executor,
    // The other side has a grace period and cleanups of its own to wait for. If it is lost, that is noticed anyway.
    graceMs: 60_000,
    async run(inputs, context) {
      const { executor, tree, mission: missionPlan, priority, urgent, server_timeout: timeoutMs } = inputs;
      const { id, signal, outputs, progress } = context;
      const goal = goalFor(ros(), {
        missionPlan,
        tree,
        priority,
        urgent,
        blackboard: readFields('inputs', inputs.inputs, context),
      });
      const client = executeMission(ros(), executor);
      const pause = new RemotePause(ros(), context.node, { executor, id });
      const sending = client.send(goal, {
        ...{ id, signal, timeoutMs },
        onFeedback: (feedback) =>
          progress({
            running: feedbackFrom(feedback)
              .running.map(({ path }) => path)
              .join(', '),
          }),
      });
      const { status, reason, failure, blackboard } = resultFrom(await sending.finally(() => pause.close()));
      const message = `The mission on ${executor} is ${status}: ${reason}`;
      if (UNKNOWN_OUTCOMES.includes(`${failure?.code}`)) throw new UnknownOutcomeError(message, { executor, failure });
      signal.throwIfAborted();
      outputs.outputs = blackboard;
      if (status !== 'SUCCEEDED')
        throw new ActionError(`remote-${status.toLowerCase()}`, message, { executor, failure });
      pick(blackboard, inputs.field, outputs);
    },
  });
}
