import type { Pose } from '../../geometry/pose.js';
import type { ChainEnds, JointValues } from '../chain.js';
import type { Scene } from '../collision/checker.js';
import type { TimingOptions } from '../motion/timing.js';
import type { Arm } from './arm.js';

/** One arm of a mission: the hardware, and the chain of it that the nodes move. Its scales are for nodes that give none. */
export interface ArmSetup extends ChainEnds, TimingOptions, Pick<Scene, 'allowedCollisions' | 'clearance'> {
  /** `simulatedArm(…)`, `rosArm(…)` or your own. */
  readonly driver: Arm;
  /** The joint that drives the fingers. By default it is open at its upper limit and closed at its lower. */
  readonly gripper?: { readonly joint: string; readonly open?: number; readonly closed?: number };
  /** Joint values that a `posture` port can name. */
  readonly postures?: Readonly<Record<string, JointValues>>;
  /** Where the robot's root link is in the map. For a mobile robot, `() => base.pose()`. By default at the origin. */
  readonly mount?: Pose | (() => Pose | undefined);
  /** Among several mobile robots, the one that carries it. Nodes in that robot's tree take this arm, and those in another's do not. */
  readonly rides?: string;
}
