import type { Chain } from '../chain.js';
import type { Scene } from '../collision/checker.js';

/** Joint values, from a start to a goal, with a straight move between each two. */
export type JointPath = readonly (readonly number[])[];

/** What a motion planner is asked. The start and the goals are free of collision; no straight move joins them. */
export interface MotionRequest {
  readonly chain: Chain;
  /** `new CollisionChecker(chain, scene)` tests postures and moves. */
  readonly scene: Scene;
  readonly start: readonly number[];
  /** Any one of them will do. */
  readonly goals: readonly (readonly number[])[];
  /** For random choices: the same number should give the same path. */
  readonly seed: number;
  /** In real time, whatever the mission's clock. */
  readonly timeLimitMs: number;
}

/** A way to find paths. What it gives is checked for collisions and limits, and then timed. */
export interface MotionPlanner {
  /** Gives undefined if it finds no path. It must not hold up the thread for long, and stops when the signal aborts. */
  plan(request: MotionRequest, signal?: AbortSignal): Promise<JointPath | undefined>;
}
