import type { Chain, ChainJoint } from '../chain.js';
import type { IkGoal } from '../ik/goal.js';
import { solveIk } from '../ik/solve.js';
import { clamp } from '../model/lookup.js';
import { momentsNear } from './locate.js';
import { pacedJoints, type TimingOptions } from './timing.js';
import { atRest, sampleTrajectory, type Trajectory, type TrajectoryPoint } from './trajectory.js';

/** The share of a joint's acceleration that closing a gap may count on. The rest is for the target's own changes. */
const CLOSING = 0.7;
/** The share of a small gap that is closed in one period. */
const GAIN = 0.5;
/** Points lie on a grid of this many seconds. Nearer ones would make cubics of rounding errors. */
const TICK = 1e-5;
/** A joint is steered to stop this far short of its limits, which leaves room for that grid. */
const MARGIN = 2e-4;
/** Joints that are this near to where the clock has them are on time. */
const ON_TIME = 1e-4;

/**
 * Steers a chain after a goal that moves. Each step is a short trajectory that goes on from the last one and then comes
 * to rest, so an arm that gets no further step stops by itself. A goal out of reach is followed as nearly as can be.
 */
export class Tracker {
  private readonly joints: readonly ChainJoint[];
  private current: Trajectory;
  private aim?: readonly number[];

  /** @param period The seconds between steps. */
  constructor(
    private readonly chain: Chain,
    start: readonly number[],
    private readonly period: number,
    pace: TimingOptions = {},
  ) {
    this.joints = pacedJoints(chain, pace);
    this.current = { jointNames: chain.joints.map(({ name }) => name), points: [atRest(0, start)] };
  }

  /**
   * @param elapsed The seconds since the last step began.
   * @param measured Where the joints are. On a controller that scales its speed, they are behind the clock.
   */
  step(goal: IkGoal, elapsed: number, measured?: readonly number[]): Trajectory {
    const { period, joints } = this;
    const now = sampleTrajectory(this.current, measured ? this.reachedBy(measured, elapsed) : elapsed);
    const aim = solveIk(this.chain, goal, { seed: this.aim ?? now.positions, maxAttempts: 1 }).joints;
    const velocities = joints.map((joint, j) => {
      const { lower, upper, velocity, acceleration } = joint;
      const [position, speed] = [now.positions[j], now.velocities[j]];
      const drift = this.aim && elapsed > 0 ? clamp((aim[j] - this.aim[j]) / elapsed, -velocity, velocity) : 0;
      const gap = aim[j] - position + ((drift - speed) * period) / 2;
      const closing = Math.min(
        this.speedToStopIn(Math.abs(gap), CLOSING * acceleration),
        (GAIN * Math.abs(gap)) / period,
      );
      const most = Math.min(
        velocity,
        this.speedToStopIn(upper - MARGIN - position - (speed * period) / 2, acceleration),
      );
      const least = -Math.min(
        velocity,
        this.speedToStopIn(position - lower - MARGIN + (speed * period) / 2, acceleration),
      );
      const wanted = clamp(drift + Math.sign(gap) * closing, least, most);
      return clamp(wanted, speed - acceleration * period, speed + acceleration * period);
    });
    this.aim = aim;

    const first = { time: 0, positions: now.positions, velocities: now.velocities };
    this.current = { jointNames: this.current.jointNames, points: this.pointsFor(first, velocities) };
    return this.current;
  }

  /** The seconds of the last step that the joints have done. */
  private reachedBy(measured: readonly number[], elapsed: number): number {
    const due = sampleTrajectory(this.current, elapsed).positions;
    if (due.every((value, j) => Math.abs(value - measured[j]) < ON_TIME)) return elapsed;
    return Math.min(elapsed, momentsNear(this.current, measured)[0].time);
  }

  /** The greatest speed to have after one period, from rest, that still allows a stop within a distance. */
  private speedToStopIn(distance: number, acceleration: number): number {
    const half = (acceleration * this.period) / 2;
    return Math.sqrt(half * half + 2 * acceleration * Math.max(0, distance)) - half;
  }

  /** The points are where some joint's acceleration changes, so the cubics between them are exact. */
  private pointsFor(first: TrajectoryPoint, velocities: readonly number[]): TrajectoryPoint[] {
    const motions = this.joints.map((joint, j) => {
      const [position, speed] = [first.positions[j], first.velocities[j]];
      const steered = changeThenBrake(joint, position, speed, velocities[j], Math.round(this.period / TICK));
      const turningTime = speed * velocities[j] < 0 ? (speed * this.period) / (speed - velocities[j]) : 0;
      const farthest = [steered.at(turningTime)[0], steered.at(Infinity)[0]];
      const isSafe = farthest.every((value) => value >= joint.lower && value <= joint.upper);
      return isSafe ? steered : changeThenBrake(joint, position, speed, speed, 0);
    });
    const ticks = [...new Set(motions.flatMap((motion) => motion.ticks))].filter((tick) => tick > 0);
    const later = ticks
      .sort((a, b) => a - b)
      .map((tick) => {
        const states = motions.map(({ at }) => at(tick * TICK));
        return { time: tick * TICK, positions: states.map(([value]) => value), velocities: states.map(([, v]) => v) };
      });
    return [first, ...later];
  }
}

/** One joint changes its speed evenly for some ticks, and then brakes as hard as it may. */
function changeThenBrake(
  { acceleration }: ChainJoint,
  position: number,
  speed: number,
  reached: number,
  changeTicks: number,
): { ticks: number[]; at(time: number): [position: number, velocity: number] } {
  const stopTicks = changeTicks + Math.ceil(Math.abs(reached) / acceleration / TICK);
  const [change, stop] = [changeTicks * TICK, stopTicks * TICK];
  return {
    ticks: [changeTicks, stopTicks],
    at(time) {
      const [early, late] = [Math.min(time, change), clamp(time, change, stop) - change];
      const during = time < change ? speed + ((reached - speed) * time) / change : reached;
      const after = time < change ? during : time < stop ? (reached * (stop - time)) / (stop - change) : 0;
      return [position + ((speed + during) * early + (during + after) * late) / 2, after];
    },
  };
}
