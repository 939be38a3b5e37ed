import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { angleBetween } from '../../geometry/quaternion.js';
import { inNamespace } from '../link/namespace.js';
import { RunningGoals } from '../link/running-goals.js';
import type { RosNode } from '../ros-node.js';
import { ACTIONS } from './interfaces.js';
import type { BaseReadings } from './readings.js';
import type { Nav2Servers } from './servers.js';

const LOOK_MS = 100;

/** How long the robot must be seen to stand. */
const STANDING_MS = 1000;

/** What counts as standing: in metres and radians a second by odometry, and in metres and radians by the pose. */
const CREEP = 0.02;

/**
 * Looks for the evidence that ends an unknown outcome: each goal that was given up is confirmed to be gone, none of
 * Nav2's servers runs another that moves, and the robot has stood for a second.
 */
export class RestWatch {
  private isWatching = false;
  private isClosed = false;
  private goals: RunningGoals | undefined;
  private standing: { readonly since: number; readonly pose: Pose | undefined } | undefined;

  constructor(
    private readonly ros: RosNode,
    private readonly namespace: string,
    private readonly robot: { readonly servers: Nav2Servers; readonly readings: BaseReadings },
    private readonly onRest: () => void,
  ) {}

  begin(): void {
    this.standing = undefined;
    if (this.isWatching) return;
    this.isWatching = true;
    this.ros.session.driver.wall.setTimer(LOOK_MS, this.look);
  }

  close(): void {
    this.isClosed = true;
  }

  private readonly look = (): void => {
    const isOver = this.isClosed || this.ros.session.closing;
    if (!isOver && !this.hasStood()) {
      this.ros.session.driver.wall.setTimer(LOOK_MS, this.look);
      return;
    }
    this.goals?.close();
    this.goals = undefined;
    this.isWatching = false;
    if (!isOver) this.onRest();
  };

  private hasStood(): boolean {
    const now = this.ros.clock.now();
    const pose = this.robot.readings.pose();
    if (!this.hasNoGoal() || !this.isStill(pose)) this.standing = undefined;
    else this.standing ??= { since: now, pose };
    return this.standing !== undefined && now - this.standing.since >= STANDING_MS;
  }

  private hasNoGoal(): boolean {
    if ([...this.robot.servers.movers].some((client) => client.hasGoals)) return false;
    // Not before now, or the last list of a server that has died would be heard, and stand for ever.
    this.goals ??= new RunningGoals(this.ros);
    // A navigator moves nothing itself, and this may be the process that serves its goals.
    for (const { server, moves } of Object.values(ACTIONS).filter(({ server }) => !server.startsWith('navigate_')))
      if (moves) this.goals.watch(this.ros.resolve(inNamespace(this.namespace, server)));
    return this.goals.all.length === 0;
  }

  /** Odometry decides, since localization makes the pose jitter. With neither, nothing is known. */
  private isStill(pose: Pose | undefined): boolean {
    const motion = this.robot.readings.motion(STANDING_MS / 2);
    if (motion) return Math.max(motion.speed, Math.abs(motion.turnRate)) < CREEP;
    const first = this.standing?.pose ?? pose;
    if (!pose || !first || !this.robot.readings.pose({}, STANDING_MS / 2)) return false;
    return (
      Math.max(planarDistance(first.position, pose.position), angleBetween(first.orientation, pose.orientation)) < CREEP
    );
  }
}
