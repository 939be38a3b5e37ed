export type { Arm, ArmCall, ArmContext, GripRequest, GripResult } from './arm/arm.js';
export type { ArmSetup } from './arm/setup.js';
export { type SimulatedArmOptions, simulatedArm } from './arm/simulated-arm.js';
export { Chain, type ChainEnds, type ChainJoint, type JointValues } from './chain.js';
export { CollisionChecker, type Contact, type Scene, type SceneObstacle } from './collision/checker.js';
export { dampedLeastSquares } from './ik/damped-least-squares.js';
export type { GoalBounds, IkGoal } from './ik/goal.js';
export { jacobianTranspose } from './ik/jacobian-transpose.js';
export { midRange, nearPosture, nearSeed } from './ik/objectives.js';
export type { IkOptions } from './ik/options.js';
export { type IkResult, solveIk, solveIkByPriority } from './ik/solve.js';
export type { IkObjective, IkProblem, IkSolver, IkTask } from './ik/solver.js';
export { attachRobot, type Mounting, withJointLimits, withPlanarBase, withShapes } from './model/compose.js';
export type { ReadUrdfOptions } from './model/description.js';
export { readUrdf } from './model/read-urdf.js';
export type { Joint, JointLimits, JointPositions, Link, Robot, Shape } from './model/robot.js';
export { parseUrdf } from './model/urdf.js';
export {
  arcTrajectory,
  type CartesianOptions,
  linearTrajectory,
  offsetPose,
  type ToolOffset,
} from './motion/cartesian.js';
export { MotionError, type MotionErrorCode } from './motion/motion-error.js';
export { type MotionOptions, planMotion, rrtConnect } from './motion/plan-motion.js';
export type { JointPath, MotionPlanner, MotionRequest } from './motion/planner.js';
export { jointTrajectory, type TimingOptions } from './motion/timing.js';
export { sampleTrajectory, type Trajectory, type TrajectoryPoint, type TrajectorySample } from './motion/trajectory.js';
export { type JointLimitsFile, readJointLimits } from './moveit/joint-limits.js';
export { readSrdf, type Srdf } from './moveit/srdf.js';
export { type KinematicsOptions, kinematics } from './plugin.js';
