import { createExecutor } from 'missiontree';
import { rosPlugin } from 'missiontree/ros';
import { parseRosNodes } from '../../src/ros/declared/parse.js';
import { missionOf } from '../run-tree.js';
import { StandInRos } from './stand-in/network.js';

const DOOR_TYPES = {
  'door_msgs/action/OpenDoor': `uint8 GENTLY=1, uint8 door_id, uint8 manner, string label, geometry_msgs/PoseStamped at
    --- bool success, float64 angle, uint16 error_code, string error_msg --- float64 so_far`,
};

/** An executor with the generic leaves and these declared nodes, and a peer that serves a door. Door 8 is locked, 9 jams. */
export async function doorRig(declarations?: string, options = {}) {
  const network = new StandInRos(DOOR_TYPES);
  const { clock } = network;
  const peer = network.node('peer');
  const goals = [];
  for (const name of ['open_door', 'r2/open_door']) {
    peer.serveAction('door_msgs/OpenDoor', name, {
      async execute(goal, { signal, feedback }) {
        goals.push({ ...goal, name });
        feedback({ so_far: 0.5 });
        await clock.sleep(1000, signal);
        if (goal.door_id === 9) return { status: 'aborted', result: { error_code: 7, error_msg: 'It jams.' } };
        return { status: 'succeeded', result: { success: goal.door_id !== 8, angle: 1.5 } };
      },
    });
  }
  const ros = network.node('missiontree', options);
  const plugins = [rosPlugin(ros), ...(declarations ? [parseRosNodes(declarations, { file: 'doors.yaml', ros })] : [])];
  const executor = await createExecutor({ clock: ros.clock, plugins });
  const run = (root: string, blackboard = {}) => executor.start(missionOf(root), { blackboard }).result;
  return { network, clock, peer, ros, goals, executor, run };
}
