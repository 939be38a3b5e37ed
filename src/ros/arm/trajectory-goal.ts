import type { JointLimits } from '../../kinematics/model/robot.js';
import { MotionError } from '../../kinematics/motion/motion-error.js';
import { endOf, type Trajectory } from '../../kinematics/motion/trajectory.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { GoalOutcome } from '../driver.js';
import { type ActionClient, goalFailure } from '../link/action-client.js';
import type { RosMessage } from '../messages/layout.js';
import { toRosTime } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';
import type { JointStates } from './joint-states.js';
import { joinedAt, stopAlong } from './takeover.js';

/** A controller that has not stopped this long after it should have does not swap goals, or stands. Both are canceled. */
const PATIENCE_MS = 1000;
/** The seconds that a controller gets to lead the joints onto a trajectory that takes over from another. */
const LEAD_IN = 0.04;

/** Without a stamp, a controller begins as soon as it has the goal, whatever its clock says. */
function goalFor({ jointNames, points }: Trajectory): RosMessage {
  const timed = points.map(({ time, positions, velocities }) => ({
    positions,
    velocities,
    time_from_start: toRosTime(1000 * time),
  }));
  return { trajectory: { joint_names: jointNames, points: timed } };
}

/**
 * One trajectory on a FollowJointTrajectory server.
 *
 * A cancel would make the controller hold its position, or brake each joint by itself and so leave the path. So an
 * abort sends a second goal, which takes over and slows down along the path. The cancel is the fallback.
 */
export class TrajectoryGoal {
  /** Set when a later goal of ours takes over. */
  replaced = false;
  readonly #cancel = new AbortController();
  #stopping: Promise<unknown> | undefined;

  constructor(
    private readonly ros: RosNode,
    private readonly client: ActionClient,
    private readonly states: JointStates,
    private readonly trajectory: Trajectory,
    private readonly limits: readonly JointLimits[],
  ) {}

  /** @param takesOver Whether an earlier goal is still under way. */
  async run(signal: AbortSignal, nextId: () => string, takesOver: boolean): Promise<void> {
    const { client, ros, trajectory } = this;
    // Only this wait ends with the caller's signal. Once the goal is sent, an abort means a stop.
    await client.server.need(ros.session.serverTimeoutMs, signal);
    signal.throwIfAborted();
    const isUnderWay = takesOver || trajectory.points[0].velocities.some((velocity) => velocity !== 0);
    const goal = goalFor(isUnderWay ? joinedAt(trajectory, LEAD_IN) : trajectory);
    const sending = client.send(goal, { id: nextId(), signal: this.#cancel.signal });
    const stop = (): void => {
      if (!this.replaced) this.#stopping = this.#brake(nextId());
    };
    signal.addEventListener('abort', stop);
    const [ended] = await Promise.allSettled([sending]);
    signal.removeEventListener('abort', stop);

    const errors = [await this.#stopping, ended.status === 'rejected' && ended.reason];
    const unknown = errors.find((error) => error instanceof UnknownOutcomeError);
    if (unknown) throw unknown;
    if (this.#stopping) throw signal.reason;
    if (ended.status === 'rejected') throw ended.reason;
    this.#judge(ended.value);
  }

  #judge(outcome: GoalOutcome): void {
    if (outcome.status === 'succeeded' && !outcome.result.error_code) return;
    if (this.replaced) throw new MotionError('replaced', 'Another motion of the same joints took over.');
    throw goalFailure(this.client.name, outcome.status === 'canceled' ? outcome : { ...outcome, status: 'aborted' });
  }

  /** Gives what went wrong with the stop, if anything did. */
  async #brake(id: string): Promise<unknown> {
    const { ros, client, trajectory } = this;
    const motion = this.states.motionOf(trajectory.jointNames);
    const stop = motion && stopAlong(trajectory, motion, this.limits);
    if (!stop) return this.#cancel.abort();
    // A controller that scales its speed scales the stop too.
    const takesMs = (1000 * endOf(stop.trajectory).time) / stop.rate;
    const patience = ros.clock.setTimer(takesMs + PATIENCE_MS, () => this.#cancel.abort());
    try {
      await client.send(goalFor(stop.trajectory), { id, signal: this.#cancel.signal });
      return undefined;
    } catch (error) {
      if (error instanceof ActionError)
        ros.log('warning', `The arm is stopped by a cancel, not along its path. ${error.message}`);
      return error;
    } finally {
      patience.cancel();
      this.#cancel.abort();
    }
  }
}
