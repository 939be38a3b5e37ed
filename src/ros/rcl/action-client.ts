import type { ActionLink, CancelAnswer, GoalOutcome } from '../driver.js';
import { goalIdBytes, goalIdText } from '../messages/goal-id.js';
import type { RosMessage } from '../messages/layout.js';
import type { RclActionClass, RclClientGoal, RclNode, Rclnodejs, RclStatusListClass } from './api.js';
import { pathReader, pathWriter } from './paths.js';
import { withStatics } from './subclass.js';

const ENDINGS: Readonly<Record<number, GoalOutcome['status']>> = { 4: 'succeeded', 5: 'canceled', 6: 'aborted' };

/** By the `return_code` of `action_msgs/CancelGoal`. */
const CANCEL_ANSWERS: readonly CancelAnswer[] = ['ending', 'refused', 'unknown', 'ending'];

/**
 * At every change a server publishes the status of all its goals of the last 15 minutes, and rclnodejs unpacks each
 * list in full, on the thread that ticks the missions. Results carry their own status, so the lists are left unread.
 */
function unread(StatusList: RclStatusListClass): RclStatusListClass {
  return class extends StatusList {
    override deserialize(): void {}

    /** The items own no memory, so there is no need to visit each before their array is freed. */
    static override destroyRawROS(message: Parameters<typeof StatusList.destroyRawROS>[0]): void {
      const list = message.refObject.status_list;
      list.size = Math.min(list.size, 1);
      StatusList.destroyRawROS(message);
    }
  };
}

export function rclActionClient(
  rcl: Rclnodejs,
  node: RclNode,
  type: string,
  name: string,
  onFeedback: (id: string, feedback: RosMessage) => void,
): ActionLink {
  const Action = rcl.require(type) as RclActionClass;
  const { SendGoalService, GetResultService, GoalStatusArray } = Action.impl;
  const { Request, write } = pathWriter(rcl, SendGoalService.Request, Action.Goal);
  const Response = pathReader(rcl, GetResultService.Response, Action.Result);
  const impl = {
    ...Action.impl,
    SendGoalService: withStatics(SendGoalService, { Request }),
    GetResultService: withStatics(GetResultService, { Response }),
    GoalStatusArray: unread(GoalStatusArray),
  };
  const client = new rcl.ActionClient(node, withStatics(Action, { impl }), name);
  // rclnodejs keeps the feedback callback of each goal for ever, so one listener serves them all.
  client.processFeedbackMessage = ({ goal_id, feedback }) =>
    onFeedback(goalIdText(goal_id.uuid), feedback.toPlainObject(true));
  const handleOf = (id: string): RclClientGoal =>
    new rcl.ClientGoalHandle(client, { uuid: goalIdBytes(id) }, { accepted: true });
  return {
    isReady: () => client.isActionServerAvailable(),
    async send(id, goal) {
      const handle = await write(goal, (message) => client.sendGoal(message, undefined, { uuid: goalIdBytes(id) }));
      // Only the status lists would clear this table, and nothing else reads it.
      client._goalHandles?.clear();
      return handle.isAccepted();
    },
    async result(id) {
      const handle = handleOf(id);
      const result = await handle.getResult();
      const status = ENDINGS[handle.status];
      return status && { status, result };
    },
    cancel: async (id) => CANCEL_ANSWERS[(await handleOf(id).cancelGoal()).return_code] ?? 'refused',
    close: () => client.destroy(),
  };
}
