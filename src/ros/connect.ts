import { InputError, messageOf } from '../text/diagnostic.js';
import type { RclNode, Rclnodejs } from './rcl/api.js';
import { loadRclnodejs } from './rcl/load.js';
import { checkMembers } from './rcl/members.js';
import { ownNode } from './rcl/own-node.js';
import { RclDriver } from './rcl/rcl-driver.js';
import { RosNode } from './ros-node.js';

/**
 * How to join ROS 2: with a new node, or with one of your own. The time limits are in real time, also under simulated
 * time. The ROS parameters `server_timeout_msec`, `grace_msec` and `discovery_msec` win over them.
 */
export interface ConnectRosOptions {
  /** The new node's name. `missiontree` by default. */
  readonly name?: string;
  /** The new node's namespace. `/` by default. */
  readonly namespace?: string;
  /** ROS's arguments, such as `['--ros-args', '-p', 'use_sim_time:=true']`. By default those of the process. */
  readonly args?: readonly string[];
  /** A node of rclnodejs to use in place of a new one. It is made to spin, and stays yours to destroy. */
  readonly node?: object;
  /** The module that your node came from, if that is not the one which `import 'rclnodejs'` finds. */
  readonly rclnodejs?: object;
  /** How long a server may take to appear, and then to acknowledge a goal or answer a call. 5 s by default. */
  readonly serverTimeoutMs?: number;
  /** How long a server that was given up has to confirm a cancel, before the outcome is unknown. 5 s by default. */
  readonly graceMs?: number;
  /** How long it may take to find servers, publishers and subscribers that are already running. 2 s by default. */
  readonly discoveryMs?: number;
}

async function newDriver(rcl: Rclnodejs, options: ConnectRosOptions): Promise<[RclDriver, RclNode]> {
  const { name = 'missiontree', namespace = '', args = process.argv } = options;
  // After a SIGKILL, Fast DDS's peers may go on writing to the dead process's shared memory, and its successor hears nothing.
  process.env.FASTDDS_BUILTIN_TRANSPORTS ??= 'UDPv4';
  const context = new rcl.Context();
  try {
    await rcl.init(context, [...args]);
    const node = ownNode(rcl, name, namespace, context);
    return [new RclDriver(rcl, node, context), node];
  } catch (error) {
    context.shutdown();
    const cause = messageOf(error).replace(/, at \S+:\d+/g, '');
    throw InputError.at({ file: 'ROS 2' }, 'ros-setup', `The node "${name}" cannot be made: ${cause}`);
  }
}

/**
 * Joins ROS 2. Throws an InputError that says what is missing if ROS is not sourced or rclnodejs is not installed.
 *
 * It removes rclnodejs's SIGINT handler, which would destroy all nodes before any cancel has gone out. For a new node it
 * sets `FASTDDS_BUILTIN_TRANSPORTS` to `UDPv4`, unless that is set.
 */
export async function connectRos(options: ConnectRosOptions = {}): Promise<RosNode> {
  for (const name of ['serverTimeoutMs', 'graceMs', 'discoveryMs'] as const) {
    const value = options[name];
    if (value !== undefined && !(typeof value === 'number' && value > 0))
      throw new RangeError(`${name} is ${value}. It must be a number of milliseconds above 0.`);
  }
  const rcl = (options.rclnodejs as Rclnodejs | undefined) ?? (await loadRclnodejs());
  checkMembers(rcl);
  rcl.removeSignalHandlers();
  const given = options.node as RclNode | undefined;
  const [driver, node] = given ? [new RclDriver(rcl, given), given] : await newDriver(rcl, options);
  try {
    const ros = new RosNode(driver, options);
    if (!node.spinning) node.spin();
    return ros;
  } catch (error) {
    await driver.close();
    throw error;
  }
}
