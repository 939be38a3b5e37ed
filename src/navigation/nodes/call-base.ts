import type { Pose } from '../../geometry/pose.js';
import { isAnyOrientation, yawOf } from '../../geometry/quaternion.js';
import { messageOf } from '../../text/diagnostic.js';
import type { ActionContext, NodeContext, NodeInfo } from '../../tree/context.js';
import { ActionError } from '../../tree/failure.js';
import type { BaseCall, MoveProgress } from '../mobile-base.js';
import { errorName, NavigationError } from '../navigation-error.js';
import { type FleetRobot, rootOf } from './fleet.js';

/** The least time between two progress reports of a move. */
const REPORT_MS = 100;

interface ServerInputs {
  readonly server_name?: string;
  readonly service_name?: string;
  readonly server_timeout?: number;
}

/** What a call of the base needs of its action, whatever ports that has. */
export type CallContext = Pick<ActionContext, 'id' | 'signal' | 'clock' | 'progress' | 'node' | 'blackboard'>;

interface ErrorOutputs {
  error_code_id: number;
  error_msg: string;
}

/** A call that ends with the action, feeds the plot, and reports the distance left, or what `describe` makes of it. */
export function callFor(
  { trip, course }: FleetRobot,
  inputs: ServerInputs,
  { id, signal, clock, progress }: CallContext,
  describe = (move: MoveProgress): Record<string, unknown> => ({ distanceRemaining: rounded(move.remaining) }),
): BaseCall {
  let reportedAt = -Infinity;
  trip?.track();
  return {
    id,
    signal,
    server: inputs.server_name || inputs.service_name || undefined,
    serverTimeoutMs: inputs.server_timeout,
    onPath(path) {
      course.path = path;
      trip?.plan(path);
    },
    onProgress(move) {
      trip?.track();
      const values = describe(move);
      if (clock.now() - reportedAt < REPORT_MS) return;
      reportedAt = clock.now();
      progress(values);
    },
  };
}

export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

/**
 * Writes the error ports however the work ends, as Nav2's recoveries depend on them. An error without a code, such as
 * an abort by a Humble server, gets the action's UNKNOWN.
 */
export async function withErrorPorts<T>(
  { outputs, signal }: { readonly outputs: ErrorOutputs; readonly signal: AbortSignal },
  unknownCode: number,
  work: Promise<T>,
): Promise<T> {
  try {
    const result = await work;
    outputs.error_code_id = 0;
    outputs.error_msg = '';
    return result;
  } catch (error) {
    if (signal.aborted) throw error;
    const errorCode = (error instanceof ActionError && Number(error.details?.errorCode)) || unknownCode;
    outputs.error_code_id = errorCode;
    outputs.error_msg = error instanceof NavigationError ? error.detail : messageOf(error);
    throw error instanceof ActionError ? error : new ActionError(errorName(errorCode), messageOf(error), { errorCode });
  }
}

/** Marks the goals in the plot by how the work ends. */
export async function markingGoals<T>(
  { trip, course }: FleetRobot,
  goals: readonly Pose[],
  success: 'goal' | 'reached' | 'dock',
  signal: AbortSignal,
  work: Promise<T>,
): Promise<T> {
  const mark = (kind: typeof success | 'failed'): void => {
    for (const goal of goals) trip?.goal(goal, kind);
  };
  course.goals = goals;
  try {
    const result = await work;
    mark(success);
    return result;
  } catch (error) {
    if (!signal.aborted) mark('failed');
    else mark('goal');
    throw error;
  }
}

const warnedMissions = new WeakSet<NodeInfo>();

/** Once a mission, says that a goal's orientation gives no heading. Four zeros ask for none, and get no warning. */
export function warnIfNoHeading({ orientation }: Pose, { node, log }: Pick<ActionContext, 'node' | 'log'>): void {
  if (yawOf(orientation) !== undefined || isAnyOrientation(orientation) || warnedMissions.has(rootOf(node))) return;
  warnedMissions.add(rootOf(node));
  log(
    'warning',
    "The goal's orientation points straight up or down, so any final heading will do. The order is x;y;z;w.",
  );
}

/** Counts a recovery under the key that Nav2's navigator reports. */
export function countRecovery({ blackboard }: Pick<NodeContext, 'blackboard'>): void {
  blackboard.set('number_recoveries', (Number(blackboard.get('number_recoveries')) || 0) + 1);
}
