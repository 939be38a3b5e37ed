import type { Executor } from '../../mission/executor.js';
import type { LogEvent } from '../../mission/mission.js';
import type { TaskResult } from '../../mission/task.js';
import { InputError } from '../../text/diagnostic.js';
import { parseYaml } from '../../text/parse-yaml.js';
import type { GoalContext } from '../link/action-server.js';
import { isMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { serveExecuteTree } from './execute-tree.js';
import { Intake, type MissionServer } from './intake.js';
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

/** How to serve an executor. */
export interface MissionServerOptions {
  /** Whether it takes goals from the start, as it does by default. */
  readonly active?: boolean;
  /** For a node with several executors: this one's name, which puts its action, services and topics under `~/NAME/`. */
  readonly executor?: string;
}

function readInputs(text: string): Record<string, unknown> {
  const inputs = parseYaml(text, 'inputs').data ?? {};
  if (isMessage(inputs)) return inputs;
  throw InputError.at({ file: 'inputs' }, 'bad-inputs', 'They must be a map of keys, such as {shelf: A3, speed: 0.4}.');
}

function refusal(error: unknown): TaskResult {
  if (!(error instanceof InputError)) throw error;
  return { status: 'FAILED', reason: error.message, diagnostics: error.diagnostics, elapsedMs: 0, blackboard: {} };
}

/**
 * Serves the action `~/execute_mission`, the services `~/check`, `~/pause`, `~/resume`, `~/cancel`, `~/discard`,
 * `~/unblock` and `~/list`, and the topics `~/status`, `~/transitions`, `~/blocked` and `/diagnostics`. The executor's log
 * goes to the node's logger. Give it as the last plugin.
 */
export function missionServer(ros: RosNode, options: MissionServerOptions = {}): MissionServer {
  const intake = new Intake(ros, options.active);
  const prefix = options.executor ? `~/${options.executor}` : '~';
  let parts: { close(): unknown }[] = [];

  async function run(executor: Executor, goal: MissionGoal, context: GoalContext): Promise<TaskResult> {
    const blackboard = goal.inputs ? readInputs(goal.inputs) : undefined;
    const { mission_plan, tree, name, priority, urgent } = goal;
    const command = {
      id: context.id,
      missionPlan: mission_plan.mission_plan,
      tree,
      blackboard,
      name: name || undefined,
      priority,
      urgent,
    };
    return intake.run(executor, command, context, feedbackMessage);
  }

  function log({ level, message, node }: LogEvent): void {
    ros.log(level, plainText(node ? `${node.path}: ${message}` : message));
  }

  return {
    name: 'mission-server',
    activate: intake.activate,
    deactivate: intake.deactivate,
    setup(executor) {
      requireInterfaces(ros);
      parts = [
        new StatusPublisher(ros, executor, prefix, () => intake.isActive),
        ...serveMissionServices(ros, executor, prefix),
        ...serveExecuteTree(ros, executor, intake, options.executor),
        ros.serveAction<MissionGoal>(EXECUTE_MISSION, `${prefix}/execute_mission`, {
          accepts: intake.accepts,
          execute: (goal, context) => run(executor, goal, context).catch(refusal).then(outcomeFor),
        }),
      ];
      executor.on('log', log);
      parts.push({ close: () => executor.off('log', log) });
    },
    async teardown() {
      await Promise.all(parts.splice(0).map((part) => part.close()));
    },
  };
}
