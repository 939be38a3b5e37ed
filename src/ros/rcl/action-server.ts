import type { ActionService, GoalOutcome, Link } from '../driver.js';
import { goalIdText } from '../messages/goal-id.js';
import type { RosMessage } from '../messages/layout.js';
import type { RclActionClass, RclMessage, RclNode, Rclnodejs, RclServerGoal } from './api.js';

const REJECT = 1;
const ACCEPT = 2;
const CANCEL_GOAL_EVENT = 1;

/** How long a result is kept for a client that has not asked yet. With ROS's 900 s, each goal slows the next down. */
const RESULT_TIMEOUT_S = 10;

/**
 * Each time a result expires, rclnodejs builds an array with room for as many goals as its table's `size`, at a cost
 * that grows with the rate of goals. With this table it takes a few, and ROS calls again for the rest.
 */
class GoalTable extends Map<string, unknown> {
  override get size(): number {
    return Math.min(super.size, 4);
  }
}

function end(handle: RclServerGoal, status: GoalOutcome['status']): void {
  if (!handle.isActive) return;
  // Only a goal that is CANCELING can become CANCELED, and one that was preempted or shut down is not yet.
  if (status === 'canceled' && !handle.isCancelRequested) handle._updateState(CANCEL_GOAL_EVENT);
  if (status === 'succeeded') handle.succeed();
  else if (status === 'canceled' && handle.isCancelRequested) handle.canceled();
  else handle.abort();
}

export function rclActionServer(
  rcl: Rclnodejs,
  node: RclNode,
  type: string,
  name: string,
  service: ActionService,
): Link {
  const { Result } = rcl.require(type) as RclActionClass;
  const controllers = new WeakMap<RclServerGoal, AbortController>();
  let closed = false;

  async function execute(handle: RclServerGoal): Promise<RclMessage> {
    const controller = new AbortController();
    controllers.set(handle, controller);
    const { status, result } = await service.execute({
      id: goalIdText(handle.goalId.uuid),
      goal: handle.request.toPlainObject(true),
      signal: controller.signal,
      feedback: (message: RosMessage) => {
        if (handle.isActive && !handle.isCancelRequested) handle.publishFeedback(message);
      },
    });
    // rclnodejs marks a goal as CANCELING a promise reaction after it was asked, and dies if the goal has ended in
    // between. So a goal ends in a task of its own. After a close it never does: its result has nowhere to go.
    return new Promise((resolve) => {
      setImmediate(() => {
        if (closed) return;
        end(handle, status);
        resolve(new Result(result));
      });
    });
  }

  function cancel(handle: RclServerGoal): number {
    if (!handle.isActive) return REJECT;
    controllers.get(handle)?.abort();
    return ACCEPT;
  }

  const decide = (goal: RosMessage): number => (service.accepts(goal) ? ACCEPT : REJECT);
  const options = { resultTimeout: RESULT_TIMEOUT_S };
  const server = new rcl.ActionServer(node, type, name, execute, decide, undefined, cancel, options);
  server._goalHandles = new GoalTable();
  return {
    close() {
      closed = true;
      server.destroy();
    },
  };
}
