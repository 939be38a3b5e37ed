import type { LogEvent } from '../../mission/events.js';
import type { Executor } from '../../mission/executor.js';
import type { Plugin } from '../../mission/plugin.js';
import type { Task, TaskResult } from '../../mission/task.js';
import { InputError } from '../../text/diagnostic.js';
import { parseYaml } from '../../text/parse-yaml.js';
import type { GoalOutcome } from '../driver.js';
import type { GoalContext } from '../link/action-server.js';
import { isMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { serveMissionServices } from './services.js';
import { StatusPublisher } from './status.js';
import {
  EXECUTE_MISSION,
  feedbackMessage,
  type MissionGoal,
  outcomeFor,
  plainText,
  requireInterfaces,
} from './wire.js';

/** The plugin that serves an executor on ROS 2. */
export interface MissionServer extends Plugin {
  /** Lets it take goals again. */
  activate(): void;
  /** Refuses further goals and cancels those that it has. Resolves when their missions have stopped. */
  deactivate(): Promise<void>;
}

function readInputs(text: string): Record<string, unknown> {
  const inputs = parseYaml(text, 'inputs').data ?? {};
  if (isMessage(inputs)) return inputs;
  throw InputError.at({ file: 'inputs' }, 'bad-inputs', 'They must be a map of keys, such as {shelf: A3, speed: 0.4}.');
}

/**
 * Serves the action `~/execute_mission`, the services `~/check`, `~/pause`, `~/resume` and `~/list`, and the topics
 * `~/status`, `~/transitions` and `/diagnostics`. The executor's log goes to the node's logger. Give it as the last plugin.
 */
export function missionServer(ros: RosNode, { active = true }: { readonly active?: boolean } = {}): MissionServer {
  const tasks = new Set<Task>();
  let parts: { close(): unknown }[] = [];
  let isActive = active;

  function accepts(): boolean {
    if (!isActive) ros.log('warning', 'A mission was refused, because the node is not active.');
    return isActive;
  }

  async function run(
    executor: Executor,
    goal: MissionGoal,
    { id, signal, feedback }: GoalContext,
  ): Promise<TaskResult> {
    const blackboard = goal.inputs ? readInputs(goal.inputs) : undefined;
    const command = { id, missionPlan: goal.mission_plan.mission_plan, tree: goal.tree, blackboard };
    const task = executor.submit(command, (now) => feedback(feedbackMessage(now)));
    signal.addEventListener('abort', () => task.cancel());
    tasks.add(task);
    return task.result.finally(() => tasks.delete(task));
  }

  function refusal(error: unknown): TaskResult {
    if (!(error instanceof InputError)) throw error;
    return { status: 'FAILED', reason: error.message, diagnostics: error.diagnostics, elapsedMs: 0, blackboard: {} };
  }

  const log = ({ level, message, node }: LogEvent): void =>
    ros.log(level, plainText(node ? `${node.path}: ${message}` : message));

  return {
    name: 'mission-server',
    setup(executor) {
      requireInterfaces(ros);
      const execute = (goal: MissionGoal, context: GoalContext): Promise<GoalOutcome> =>
        run(executor, goal, context).catch(refusal).then(outcomeFor);
      parts = [
        new StatusPublisher(ros, executor, () => isActive),
        ...serveMissionServices(ros, executor),
        ros.serveAction(EXECUTE_MISSION, '~/execute_mission', { accepts, execute }),
      ];
      executor.on('log', log);
    },
    async teardown() {
      await Promise.all(parts.splice(0).map((part) => part.close()));
    },
    activate() {
      isActive = true;
    },
    async deactivate() {
      isActive = false;
      // Last first, so that none starts in the place of one that was canceled.
      const ending = [...tasks].reverse();
      for (const task of ending) task.cancel();
      await Promise.all(ending.map(({ result }) => result));
    },
  };
}
