/** Commands, feedback and results as the messages of missiontree_interfaces, and back. */
import { fileURLToPath } from 'node:url';
import type { CommandState } from '../../mission/commands/job.js';
import type { Mission } from '../../mission/mission.js';
import type { TaskCommand, TaskFeedback, TaskResult } from '../../mission/task.js';
import { packageFile } from '../../platform/package-file.js';
import type { Diagnostic } from '../../text/diagnostic.js';
import { toJson } from '../../text/to-json.js';
import { ActionError, type Failure } from '../../tree/failure.js';
import type { GoalOutcome } from '../driver.js';
import type { ActionClient } from '../link/action-client.js';
import { isMessage, type RosMessage } from '../messages/layout.js';
import { type RosTime, toMilliseconds, toRosTime } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';

export const EXECUTE_MISSION = 'missiontree_interfaces/action/ExecuteMission';

export interface MissionGoal {
  readonly mission_plan: { readonly mission_plan: string };
  readonly tree: string;
  readonly inputs: string;
  readonly name: string;
  readonly priority: number;
  readonly urgent: boolean;
}

interface MissionFeedback {
  readonly elapsed: RosTime;
  readonly running: readonly { readonly path: string; readonly type: string; readonly progress: string }[];
}

type FailureMessage = Pick<Failure, 'code' | 'message' | 'node'> & Failure['position'] & { readonly details: string };

interface ResultMessage {
  readonly reason: string;
  readonly failure: FailureMessage;
  readonly cleanup_failures: readonly FailureMessage[];
  readonly diagnostics: readonly Required<Diagnostic>[];
  readonly outputs: string;
  readonly elapsed: RosTime;
}

const GOAL_STATUS = { SUCCEEDED: 'succeeded', FAILED: 'aborted', CANCELED: 'canceled' } as const;
const MISSION_STATUS = { succeeded: 'SUCCEEDED', aborted: 'FAILED', canceled: 'CANCELED' } as const;

/** Throws unless missiontree_interfaces is built and sourced. */
export function requireInterfaces(ros: RosNode): void {
  if (ros.hasType(`${EXECUTE_MISSION}_Goal`)) return;
  const folder = fileURLToPath(packageFile('src/ros/interfaces'));
  const advice = `Run "colcon build --base-paths '${folder}'", then "source install/setup.bash".`;
  throw new ActionError('no-interfaces', `The ROS package missiontree_interfaces is not sourced. ${advice}`);
}

/** The client of the executor that has this node name. */
export function executeMission(ros: RosNode, executor: string): ActionClient<ResultMessage, MissionFeedback> {
  requireInterfaces(ros);
  return ros.action(EXECUTE_MISSION, `${executor}/execute_mission`);
}

/** A message's text cannot hold NUL, and a reason may quote anything. */
export function plainText(text = ''): string {
  return text.replaceAll('\0', '\uFFFD');
}

function objectFrom(json: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return isMessage(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function goalFor(ros: RosNode, command: TaskCommand): RosMessage {
  const { missionPlan = '', tree, blackboard, name, priority, urgent } = command;
  if (typeof missionPlan !== 'string') throw new TypeError('Over ROS 2, a mission must be sent as its XML.');
  const mission_plan = { header: { stamp: ros.stamp() }, mission_plan: missionPlan };
  return { mission_plan, tree, inputs: blackboard && toJson(blackboard), name, priority, urgent };
}

export function feedbackMessage({ elapsedMs, running }: TaskFeedback): RosMessage {
  return {
    elapsed: toRosTime(elapsedMs),
    running: running.map(({ path, type, progress }) => ({ path, type, progress: progress && toJson(progress) })),
  };
}

export function feedbackFrom({ elapsed, running }: MissionFeedback): TaskFeedback {
  return {
    elapsedMs: toMilliseconds(elapsed),
    running: running.map(({ path, type, progress }) => ({ path, type, progress: objectFrom(progress) })),
  };
}

export function diagnosticMessage({ file, line, column, severity, code, message }: Diagnostic): RosMessage {
  return { file, line, column, severity, code, message: plainText(message) };
}

function failureMessage({ code, message, node, position: { file, line, column }, details }: Failure): RosMessage {
  return { code, message: plainText(message), node, file, line, column, details: details && toJson(details) };
}

function failureFrom({ code, message, node, details, ...position }: FailureMessage): Failure {
  return { code, message, node, position, details: objectFrom(details) };
}

export function outcomeFor(ended: TaskResult): GoalOutcome {
  const { status, reason, failure, cleanupFailures, diagnostics, blackboard, elapsedMs } = ended;
  const result = {
    status,
    reason: plainText(reason),
    failure: failure && failureMessage(failure),
    cleanup_failures: cleanupFailures?.map(failureMessage),
    diagnostics: diagnostics?.map(diagnosticMessage),
    outputs: toJson(blackboard),
    elapsed: toRosTime(elapsedMs),
  };
  return { status: GOAL_STATUS[status], result };
}

export function resultFrom({ status, result }: GoalOutcome<ResultMessage>): TaskResult {
  const diagnostics = result.diagnostics.map((each) => ({
    ...each,
    line: each.line || undefined,
    column: each.column || undefined,
  }));
  return {
    status: MISSION_STATUS[status],
    reason: result.reason || undefined,
    failure: result.failure.code ? failureFrom(result.failure) : undefined,
    cleanupFailures: result.cleanup_failures.length > 0 ? result.cleanup_failures.map(failureFrom) : undefined,
    diagnostics: diagnostics.length > 0 ? diagnostics : undefined,
    elapsedMs: toMilliseconds(result.elapsed),
    blackboard: objectFrom(result.outputs) ?? {},
  };
}

export function stateMessage({ id, name, status, elapsedMs }: Mission | CommandState, reason?: string): RosMessage {
  return { id, name: plainText(name), status, reason: plainText(reason), elapsed: toRosTime(elapsedMs) };
}
