import type { Clock, Timer } from '../../tree/clock.js';
import { inSlices } from '../../tree/slices.js';
import { checkRobot } from '../check-options.js';
import { allPositions, jointNamed } from '../model/lookup.js';
import type { JointPositions, Robot } from '../model/robot.js';
import { checkPositions } from '../motion/limits.js';
import { MotionError } from '../motion/motion-error.js';
import { brakingFrom } from '../motion/replay.js';
import { atRest, endOf, sampleTrajectory, type Trajectory } from '../motion/trajectory.js';
import type { Arm, ArmCall, ArmContext, GripRequest, GripResult } from './arm.js';
import { fingerContact } from './fingers.js';

/** What a simulated arm is made from. */
export interface SimulatedArmOptions {
  readonly robot: Robot;
  /** Where the joints begin. One that is left out is at 0, or at its limit nearest to 0. */
  readonly start?: JointPositions;
}

/**
 * A robot whose joints follow their trajectories exactly, on the executor's clock. Its fingers close until they touch.
 * It has no dynamics. One of these can serve several arms of a robot.
 */
export function simulatedArm(options: SimulatedArmOptions): Arm {
  return new SimulatedArm(options);
}

/** A trajectory under way. Positions are worked out when they are asked for, so a move costs one timer. */
interface Move {
  trajectory: Trajectory;
  beganAt: number;
  timer?: Timer;
  /** Leaves the joints where they are, and settles the call. */
  end(error?: unknown): void;
}

class SimulatedArm implements Arm {
  readonly #robot: Robot;
  readonly #resting: Map<string, number>;
  readonly #moves = new Set<Move>();
  #context: ArmContext | undefined;
  #hasMoved = false;

  constructor({ robot, start = {} }: SimulatedArmOptions) {
    checkRobot(robot);
    for (const [name, value] of Object.entries(start)) checkPositions([jointNamed(robot, name)], [value]);
    this.#robot = robot;
    this.#resting = allPositions(robot, start);
  }

  connect(context: ArmContext): void {
    this.#context = context;
  }

  save(): JointPositions {
    return this.positions();
  }

  /** An arm that has moved in this process knows better than a snapshot where it is. */
  restore(saved: JointPositions): void {
    if (this.#hasMoved) return;
    for (const [name, value] of Object.entries(saved)) if (this.#resting.has(name)) this.#resting.set(name, value);
  }

  robot(): Robot {
    return this.#robot;
  }

  positions(): JointPositions {
    const driven = new Map([...this.#resting, ...[...this.#moves].flatMap((move) => this.#positionsIn(move))]);
    return Object.fromEntries(allPositions(this.#robot, Object.fromEntries(driven)));
  }

  async execute(trajectory: Trajectory, { signal }: ArmCall): Promise<void> {
    const limits = trajectory.jointNames.map((name) => jointNamed(this.#robot, name));
    await this.#run(trajectory, signal, (time) => brakingFrom(trajectory, time, limits));
  }

  async grip(request: GripRequest, { signal }: ArmCall): Promise<GripResult> {
    const joint = jointNamed(this.#robot, request.joint);
    checkPositions([joint], [request.position]);
    const positions = this.positions();
    const from = positions[joint.name];
    const search = fingerContact(this.#robot, positions, this.#context?.obstacles?.() ?? [], request);
    const contact = await this.#clock.hold(inSlices(search, signal));
    const position = contact?.position ?? request.position;
    const time = Math.abs(position - from) / joint.velocity;
    const velocities = [Math.sign(position - from) * joint.velocity];
    const points = [{ time: 0, positions: [from], velocities }];
    const trajectory = {
      jointNames: [joint.name],
      points: time > 0 ? [...points, { time, positions: [position], velocities }] : points,
    };
    await this.#run(trajectory, signal, (at) => ({
      ...trajectory,
      points: [atRest(0, sampleTrajectory(trajectory, at).positions)],
    }));
    return { position, stalled: contact !== undefined };
  }

  get #clock(): Clock {
    if (this.#context) return this.#context.clock;
    throw new Error('The arm is not connected. Give it to kinematics(), or call connect() first.');
  }

  #secondsInto({ beganAt }: Move): number {
    return ((this.#context?.clock.now() ?? 0) - beganAt) / 1000;
  }

  #positionsIn(move: Move, time = this.#secondsInto(move)): [string, number][] {
    const { positions } = sampleTrajectory(move.trajectory, time);
    return move.trajectory.jointNames.map((name, j) => [name, positions[j]]);
  }

  #run(trajectory: Trajectory, signal: AbortSignal, stopFrom: (time: number) => Trajectory): Promise<void> {
    const clock = this.#clock;
    signal.throwIfAborted();
    this.#hasMoved = true;
    for (const move of this.#moves) {
      if (!move.trajectory.jointNames.some((name) => trajectory.jointNames.includes(name))) continue;
      move.end(new MotionError('replaced', 'Another motion of the same joints took over.'));
    }
    return new Promise((resolve, reject) => {
      const leave = (time?: number): void => {
        for (const [name, value] of this.#positionsIn(move, time)) this.#resting.set(name, value);
        move.timer?.cancel();
        this.#moves.delete(move);
        signal.removeEventListener('abort', brake);
      };
      const play = (next: Trajectory, settle: () => void): void => {
        move.timer?.cancel();
        move.trajectory = next;
        move.beganAt = clock.now();
        move.timer = clock.setTimer(1000 * endOf(next).time, () => {
          leave(Infinity);
          settle();
        });
      };
      const brake = (): void => play(stopFrom(this.#secondsInto(move)), () => reject(signal.reason));
      const move: Move = {
        trajectory,
        beganAt: clock.now(),
        end(error) {
          leave();
          reject(error);
        },
      };
      this.#moves.add(move);
      signal.addEventListener('abort', brake);
      play(trajectory, resolve);
    });
  }
}
