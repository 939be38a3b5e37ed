import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import type { Closable } from '../closable.js';
import { familyOf, goalIdBytes, goalIdText } from '../messages/goal-id.js';
import type { RosNode } from '../ros-node.js';
import { LATCHED } from '../topics/latest.js';
import type { RosCallOptions } from './call-options.js';
import { waitUntil } from './wait-until.js';

const STATUS_TOPIC = '/_action/status';

/** ACCEPTED, EXECUTING and CANCELING come before it. */
const FIRST_ENDED_STATUS = 4;

/** Fast DDS repeats a process's announcement this often, so a server that missed the first is found that much later. */
const ANNOUNCEMENT_MS = 3000;

interface GoalStatusArray {
  readonly status_list: readonly { goal_info: { goal_id: { uuid: Uint8Array } }; status: number }[];
}

interface CancelResponse {
  readonly goals_canceling: readonly { goal_id: { uuid: Uint8Array } }[];
}

function runningIds({ status_list }: GoalStatusArray): string[] {
  return status_list
    .filter(({ status }) => status < FIRST_ENDED_STATUS)
    .map(({ goal_info }) => goalIdText(goal_info.goal_id.uuid));
}

/** Cancels one goal of an action, or with no id all of them. Gives the ids of those that are now being canceled. */
async function requestCancel(ros: RosNode, action: string, id?: string, options?: RosCallOptions): Promise<string[]> {
  const client = ros.service<CancelResponse>('action_msgs/srv/CancelGoal', `${action}/_action/cancel_goal`);
  const { goals_canceling } = await client.call(
    id ? { goal_info: { goal_id: { uuid: goalIdBytes(id) } } } : {},
    options,
  );
  return goals_canceling.map(({ goal_id }) => goalIdText(goal_id.uuid));
}

/** Keeps up with the goals that run on some actions, from the list that every action server publishes, latched. */
export class RunningGoals {
  private readonly running = new Map<string, string[]>();
  private readonly subscriptions = new Map<string, Closable>();

  constructor(private readonly ros: RosNode) {}

  watch(action: string): void {
    if (this.subscriptions.has(action)) return;
    const hear = (list: GoalStatusArray): void => void this.running.set(action, runningIds(list));
    const topic = action + STATUS_TOPIC;
    this.subscriptions.set(action, this.ros.subscribe('action_msgs/msg/GoalStatusArray', topic, hear, LATCHED));
  }

  /** Undefined until the server has been heard, which one that never had a goal is not. */
  on(action: string): string[] | undefined {
    return this.running.get(action);
  }

  get all(): { action: string; id: string }[] {
    return [...this.running].flatMap(([action, ids]) => ids.map((id) => ({ action, id })));
  }

  close(): void {
    for (const subscription of this.subscriptions.values()) subscription.close();
  }
}

/** Cancels all the goals of an action, whoever sent them, and waits until they have ended. */
export async function cancelAllGoals(ros: RosNode, action: string, options: RosCallOptions): Promise<void> {
  const { driver, graceMs } = ros.session;
  const ids = await requestCancel(ros, action, undefined, options);
  if (ids.length === 0) return;
  const goals = new RunningGoals(ros);
  try {
    goals.watch(action);
    const haveEnded = (): boolean => goals.on(action)?.every((id) => !ids.includes(id)) ?? false;
    if (await waitUntil(haveEnded, driver.wall, graceMs, options.signal)) return;
    throw new ActionError('server-slow', `The goals of ${action} have not ended ${graceMs} ms after their cancel.`);
  } finally {
    goals.close();
  }
}

/** See `RosNode.cancelLeftovers`. */
export async function cancelLeftovers(ros: RosNode, attemptIds: readonly string[]): Promise<string[]> {
  const { driver, discoveryMs, graceMs } = ros.session;
  const quietMs = discoveryMs + ANNOUNCEMENT_MS;
  const families = new Set(attemptIds.map(familyOf));
  const goals = new RunningGoals(ros);
  const canceled = new Map<string, string>();
  const leftovers = () => goals.all.filter(({ id }) => families.has(familyOf(id)));
  let quietSince = driver.wall.now();
  let known = 0;

  function sweep(): boolean {
    const topics = driver.topics().filter((topic) => topic.endsWith(STATUS_TOPIC));
    if (topics.length > known) [known, quietSince] = [topics.length, driver.wall.now()];
    for (const topic of topics) goals.watch(topic.slice(0, -STATUS_TOPIC.length));
    for (const { action, id } of leftovers().filter(({ id }) => !canceled.has(id))) {
      canceled.set(id, action);
      // The goal's leaving the list is the confirmation, whatever becomes of the request.
      requestCancel(ros, action, id).catch(() => {});
    }
    return driver.wall.now() - quietSince >= quietMs && leftovers().length === 0;
  }

  try {
    if (families.size > 0) await waitUntil(sweep, driver.wall, 2 * quietMs + graceMs);
    const [left] = leftovers();
    if (!left) return [...new Set(canceled.values())];
    const message = `The goal ${left.id} from before the restart still runs on ${left.action}, whose server has not canceled it.`;
    throw new UnknownOutcomeError(message, { server: left.action });
  } finally {
    goals.close();
  }
}
