import type { ArmCall, GripRequest, GripResult } from '../../kinematics/arm/arm.js';
import { ActionError } from '../../tree/failure.js';
import { goalFailure } from '../link/action-client.js';
import { waitUntil } from '../link/wait-until.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';

/** One of ROS 2's two actions for grippers. */
interface GripperAction {
  readonly type: string;
  commandFor(request: GripRequest): RosMessage;
  positionIn(result: RosMessage): number;
}

const SINGLE: GripperAction = {
  type: 'control_msgs/action/GripperCommand',
  commandFor: ({ position, maxEffort = 0 }) => ({ position, max_effort: maxEffort }),
  positionIn: (result) => result.position as number,
};

const PARALLEL: GripperAction = {
  type: 'control_msgs/action/ParallelGripperCommand',
  commandFor: ({ joint, position, maxEffort }) => ({
    name: [joint],
    position: [position],
    effort: maxEffort ? [maxEffort] : [],
  }),
  positionIn: (result) => (result.state as { position: number[] }).position[0],
};

/** Sends the goal in the type that the server of that name takes. */
export async function sendGripperGoal(
  ros: RosNode,
  name: string,
  request: GripRequest,
  { signal, id }: ArmCall,
): Promise<GripResult> {
  const action = await actionServedAs(ros, name, signal);
  const client = ros.action(action.type, name);
  const outcome = await client.send({ command: action.commandFor(request) }, { signal, id });
  const { status, result } = outcome;
  // Unless it is told to allow stalling, ROS 2's gripper controller aborts the goal when it has gripped something.
  if (status === 'succeeded' || (status === 'aborted' && result.stalled)) {
    return { position: action.positionIn(result) ?? request.position, stalled: result.stalled === true };
  }
  signal.throwIfAborted();
  throw goalFailure(client.name, outcome);
}

/** A node cannot have clients of two types under one name, so the server's feedback topic is asked before one is made. */
async function actionServedAs(ros: RosNode, name: string, signal: AbortSignal): Promise<GripperAction> {
  const { driver, serverTimeoutMs, discoveryMs } = ros.session;
  const server = ros.resolve(name);
  const served = (): GripperAction | undefined => {
    const types = driver.publishersOf(`${server}/_action/feedback`).map(({ type }) => type);
    return [PARALLEL, SINGLE].find((action) => types.some((type) => type.startsWith(action.type)));
  };
  const limit = Math.max(serverTimeoutMs, discoveryMs);
  await waitUntil(() => served() !== undefined, driver.wall, limit, signal);
  const action = served();
  if (action) return action;
  const message = `No server for ${server} (${SINGLE.type} or ${PARALLEL.type}) appeared within ${limit} ms. Is it running, in that namespace?`;
  throw new ActionError('server-absent', message, { server });
}
