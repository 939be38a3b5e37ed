/**
 * A goal in a frame that moves, such as "2 m ahead" in `base_link`, is a fixed place from the moment that it is given.
 * If it were looked up at each plan, it would move on with the robot, which would chase it without end.
 */
import type { Pose } from '../../geometry/pose.js';
import type { NodeContext, NodeInfo } from '../../tree/context.js';
import { NavigationError } from '../navigation-error.js';
import { areSamePoses } from '../path.js';
import { type FleetRobot, rootOf } from './fleet.js';

/** The goals in the global frame. It gives the same list if they all were. Throws the code if a frame is not known. */
export function fixGoals({ base }: FleetRobot, goals: readonly Pose[], tfErrorCode: number): readonly Pose[] {
  const fixed = goals.map((goal) => {
    const pose = goal.frame && base.inGlobalFrame ? base.inGlobalFrame(goal) : goal;
    if (pose) return pose;
    const when = goal.stampedAt ? "was at the goal's stamp" : 'is';
    throw new NavigationError(tfErrorCode, `It is not known where the frame "${goal.frame}" ${when}`);
  });
  return fixed.every((pose, index) => pose === goals[index]) ? goals : fixed;
}

/** What the planners of one mission have fixed since its robot last arrived. */
interface Drive {
  hasBegun: boolean;
  readonly fixed: Map<NodeInfo, { readonly given: readonly Pose[]; readonly goals: readonly Pose[] }>;
}

const drives = new WeakMap<NodeInfo, Map<FleetRobot, Drive>>();

function driveOf(node: NodeInfo, robot: FleetRobot): Drive {
  const ofMission = drives.get(rootOf(node)) ?? new Map<FleetRobot, Drive>();
  const drive = ofMission.get(robot) ?? { hasBegun: false, fixed: new Map() };
  drives.set(rootOf(node), ofMission.set(robot, drive));
  return drive;
}

/** From the start of a `FollowPath` until one has arrived, planning again is planning for the same goals. */
export async function keepingGoalsFixed(node: NodeInfo, robot: FleetRobot, arrival: Promise<void>): Promise<void> {
  driveOf(node, robot).hasBegun = true;
  await arrival;
  drives.get(rootOf(node))?.delete(robot);
}

/**
 * The goals of a planner's port, fixed. Those of a key are written back to it, for every other node and for a restart.
 * Those that the file spells out stay fixed until the robot has arrived, and are then given anew.
 */
export function plannedGoals(
  { node, blackboard }: Pick<NodeContext, 'node' | 'blackboard'>,
  robot: FleetRobot,
  port: { readonly name: string; readonly value: Pose | readonly Pose[] },
  tfErrorCode: number,
): readonly Pose[] {
  const given = [port.value].flat();
  const drive = driveOf(node, robot);
  const earlier = drive.fixed.get(node);
  if (drive.hasBegun && earlier && areSamePoses(earlier.given, given)) return earlier.goals;
  const goals = fixGoals(robot, given, tfErrorCode);
  if (goals === given) return goals;
  const key = /^\s*\{(.+)\}\s*$/.exec(node.attributes[port.name] ?? '')?.[1].trim();
  if (key) blackboard.set(key === '=' ? port.name : key, Array.isArray(port.value) ? goals : goals[0]);
  else drive.fixed.set(node, { given, goals });
  return goals;
}
