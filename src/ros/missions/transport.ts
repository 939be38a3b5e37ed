import type { Task, TaskCommand, TaskFeedback, TaskResult, TaskTransport } from '../../mission/task.js';
import { messageOf } from '../../text/diagnostic.js';
import { ActionError } from '../../tree/failure.js';
import { uuid } from '../../tree/uuid.js';
import type { RosNode } from '../ros-node.js';
import { executeMission, feedbackFrom, goalFor, resultFrom } from './wire.js';

function unreached(executor: string, error: unknown): TaskResult {
  const reason = messageOf(error);
  const { code = 'bad-command', details } = error instanceof ActionError ? error : {};
  const failure = { code, message: reason, details, node: '', position: { file: executor, line: 1, column: 1 } };
  return { status: 'FAILED', reason, failure, elapsedMs: 0, blackboard: {} };
}

/** How to reach an executor over ROS 2. */
export interface RosTransportOptions {
  /** The name of one of the node's executors, if it has several. By default its first. */
  readonly executor?: string;
  /** How long the node may take to appear, and then to acknowledge a command. By default our node's `serverTimeoutMs`. */
  readonly timeoutMs?: number;
}

/**
 * Lets a `TaskClient` direct the executor of another ROS node, such as `/r1/missiontree`. If that cannot be reached or
 * is lost, the result is FAILED, and its `failure.code` says how: `unknown-outcome` if the mission may still be running.
 */
export function rosTransport(ros: RosNode, node: string, options: RosTransportOptions = {}): TaskTransport {
  const { timeoutMs = ros.session.serverTimeoutMs } = options;
  const executor = options.executor ? `${node}/${options.executor}` : node;
  const client = executeMission(ros, executor);
  let finding: Promise<void> | undefined;

  /** Commands that wait for the server share the wait, so that they are sent in the order they were given. */
  function serverFound(signal: AbortSignal): Promise<void> {
    finding ??= client.server.need(timeoutMs).finally(() => {
      finding = undefined;
    });
    return new Promise((resolve, reject) => {
      finding?.then(resolve, reject);
      signal.addEventListener('abort', () => reject(signal.reason));
    });
  }

  function submit(command: TaskCommand, onFeedback?: (feedback: TaskFeedback) => void): Task {
    const id = command.id ?? uuid();
    const controller = new AbortController();
    const { signal } = controller;
    async function run(): Promise<TaskResult> {
      try {
        const goal = goalFor(ros, command);
        await serverFound(signal);
        return resultFrom(
          await client.send(goal, { id, signal, timeoutMs, onFeedback: (now) => onFeedback?.(feedbackFrom(now)) }),
        );
      } catch (error) {
        if (!signal.aborted || error !== signal.reason) return unreached(executor, error);
        return { status: 'CANCELED', reason: 'canceled', elapsedMs: 0, blackboard: {} };
      }
    }
    return { id, result: run(), cancel: () => controller.abort() };
  }

  return { clock: ros.session.driver.wall, waitForServer: (ms) => client.waitForServer(ms), submit };
}
