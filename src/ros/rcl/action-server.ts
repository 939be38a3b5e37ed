import { messageOf } from '../../text/diagnostic.js';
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
class GoalTable extends Map<string, RclServerGoal> {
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

/** A goal that the service has begun. rclnodejs has a handle for it once it is acknowledged. */
interface BegunGoal {
  readonly controller: AbortController;
  outcome?: Promise<GoalOutcome>;
  ready?: Promise<unknown>;
  handle?: RclServerGoal;
}

export function rclActionServer(
  rcl: Rclnodejs,
  node: RclNode,
  type: string,
  name: string,
  service: ActionService,
): Link {
  const { Result } = rcl.require(type) as RclActionClass;
  const begun = new Map<string, BegunGoal>();
  const idOf = ({ goalId }: RclServerGoal): string => goalIdText(goalId.uuid);
  let closed = false;

  function begin(id: string, goal: RosMessage): BegunGoal {
    const started: BegunGoal = { controller: new AbortController() };
    begun.set(id, started);
    started.outcome = service.execute({
      ...{ id, goal, signal: started.controller.signal },
      feedback(message) {
        const { handle } = started;
        if (handle?.isActive && !handle.isCancelRequested) handle.publishFeedback(message);
      },
      acknowledgeAfter(work) {
        started.ready = work;
      },
    });
    return started;
  }

  async function execute(handle: RclServerGoal): Promise<RclMessage> {
    const started = begun.get(idOf(handle)) as Required<BegunGoal>;
    started.handle = handle;
    const { status, result } = await started.outcome;
    begun.delete(idOf(handle));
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
    begun.get(idOf(handle))?.controller.abort();
    return ACCEPT;
  }

  let verdict = REJECT;
  const options = { resultTimeout: RESULT_TIMEOUT_S };
  const server = new rcl.ActionServer(node, type, name, execute, () => verdict, undefined, cancel, options);
  const handles = new GoalTable();
  const answerGoal = server.processGoalRequest.bind(server);
  const answerResult = server._sendResultResponse.bind(server);
  server._goalHandles = handles;
  // Fast DDS cannot answer a client that it has not fully discovered. rclnodejs then throws where nobody would catch it.
  const warnOfLost = (request: string, error: unknown): void =>
    node.getLogger().warn(`The answer to a ${request} of ${name} was not sent: ${messageOf(error)}`);
  server.processCancelRequest = (header, request) =>
    void server._executeCancelRequest(header, request).catch((error) => warnOfLost('cancel', error));
  server._sendResultResponse = (header, result) => {
    try {
      answerResult(header, result);
    } catch (error) {
      warnOfLost('request for a result', error);
    }
  };
  // rclnodejs acknowledges a goal before it begins it. We begin first, so that it can be stored before its client hears.
  server.processGoalRequest = (header, request) => {
    const id = goalIdText(request.goal_id.uuid);
    const goal = request.goal.toPlainObject(true);
    const key = request.goal_id.uuid.join();
    const isNew = !begun.has(id) && !handles.has(key);
    const started = isNew && service.accepts(goal) ? begin(id, goal) : undefined;
    const answer = (): void => {
      verdict = started ? ACCEPT : REJECT;
      try {
        if (!closed) answerGoal(header, request);
      } catch (error) {
        warnOfLost('goal', error);
        // Nothing may move for a client that does not know of it.
        started?.controller.abort();
        if (started) handles.get(key)?.execute();
      }
    };
    if (started?.ready) started.ready.then(answer, answer);
    else answer();
  };
  return {
    close() {
      closed = true;
      server.destroy();
    },
  };
}
