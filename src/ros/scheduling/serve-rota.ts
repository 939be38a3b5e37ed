import type { RotaFollower } from '../../scheduling/rotas/rota-follower.js';
import type { Closable } from '../closable.js';
import type { RosNode } from '../ros-node.js';

export const CHARGING_ASSIGNMENTS = 'rmf_fleet_msgs/msg/ChargingAssignments';
const MODES = { charge: 0, wait: 1 };

/**
 * Publishes a rota on `charging_assignments` for Open-RMF's fleet adapters: at the start and at each change, one
 * latched message for each fleet, with all its assignments.
 */
export function serveRota(ros: RosNode, follower: RotaFollower): Closable {
  const { fleets } = follower.rota;
  const qos = { durability: 'transient_local', depth: Math.max(1, fleets.length) } as const;
  const publisher = ros.publisher(CHARGING_ASSIGNMENTS, 'charging_assignments', qos);
  const stop = follower.watch((all) => {
    for (const fleet of fleets) {
      const assignments = all
        .filter((assignment) => assignment.fleet === fleet)
        .map(({ robot, waypoint, mode }) => ({ robot_name: robot, waypoint_name: waypoint, mode: MODES[mode] }));
      if (assignments.length > 0) publisher.publish({ fleet_name: fleet, assignments });
    }
  });
  return { close: async () => stop() };
}
