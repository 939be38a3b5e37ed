import type { ArmCall } from '../../kinematics/arm/arm.js';
import type { JointLimits } from '../../kinematics/model/robot.js';
import { MotionError } from '../../kinematics/motion/motion-error.js';
import { brakingFrom } from '../../kinematics/motion/replay.js';
import type { Trajectory } from '../../kinematics/motion/trajectory.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { GoalOutcome } from '../driver.js';
import { type ActionClient, goalFailure } from '../link/action-client.js';
import { laterGoalId } from '../messages/goal-id.js';
import type { RosMessage } from '../messages/layout.js';
import { type RosTime, toMilliseconds, toRosTime } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';

export interface TrajectoryFeedback {
  readonly desired: { readonly time_from_start: RosTime };
}

export type TrajectoryClient = ActionClient<RosMessage, TrajectoryFeedback>;

/** A controller that has not given up the old goal for the stop by then does not swap goals. Both are canceled. */
const TAKEOVER_MS = 1000;
/** About how long feedback takes to come, and a goal to get back. */
const ROUND_TRIP_MS = 10;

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
  #sentAt = 0;
  /** The latest moment at which, by its feedback, the controller can have begun. */
  #beganBy = Infinity;
  #stopping: Promise<unknown> | undefined;

  constructor(
    private readonly ros: RosNode,
    private readonly client: TrajectoryClient,
    private readonly trajectory: Trajectory,
    private readonly limits: readonly JointLimits[],
  ) {}

  async run({ signal, id }: ArmCall): Promise<void> {
    const { client, ros } = this;
    const onFeedback = ({ desired }: TrajectoryFeedback): void => {
      const played = toMilliseconds(desired.time_from_start);
      if (played > 0) this.#beganBy = Math.min(this.#beganBy, ros.clock.now() - played);
    };
    // The wait for the server must not count as time on the trajectory.
    await client.server.need(ros.session.serverTimeoutMs, signal);
    signal.throwIfAborted();
    this.#sentAt = ros.clock.now();
    const sending = client.send(goalFor(this.trajectory), { id, signal: this.#cancel.signal, onFeedback });
    const stop = (): void => {
      if (!this.replaced) this.#stopping = this.#brake(sending, id && laterGoalId(id, 1));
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
  async #brake(first: Promise<unknown>, id: string | undefined): Promise<unknown> {
    const { ros, client } = this;
    const began = this.#beganBy === Infinity ? this.#sentAt : Math.max(this.#sentAt, this.#beganBy - ROUND_TRIP_MS);
    const stop = brakingFrom(this.trajectory, (ros.clock.now() - began) / 1000, this.limits);
    const patience = ros.session.driver.wall.setTimer(TAKEOVER_MS, () => this.#cancel.abort());
    const forget = (): void => patience.cancel();
    first.then(forget, forget);
    try {
      if (stop.points.length > 1) await client.send(goalFor(stop), { id, signal: this.#cancel.signal });
      return undefined;
    } catch (error) {
      if (error instanceof ActionError)
        ros.log('warning', `The arm is stopped by a cancel, not along its path. ${error.message}`);
      return error;
    } finally {
      this.#cancel.abort();
    }
  }
}
