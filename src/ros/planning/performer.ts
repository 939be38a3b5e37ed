import type { Performer } from '../../planning/execution/bodies.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import { waitUntil } from '../link/wait-until.js';
import type { RosNode } from '../ros-node.js';
import { discoveredBy } from '../topics/latest.js';
import { Engagement } from './engagement.js';
import { HUB, Hub, labelOf, type Step } from './hub.js';

const REQUEST_MS = 1000;

/** Heartbeats come every second, so each performer has been heard after this. */
const ROLL_CALL_MS = 1500;

/** How to hand out actions. */
export interface Plansys2PerformerOptions {
  /** How long an action waits for an offer, before it fails with `no-performer`. 30 s by default. */
  readonly timeoutMs?: number;
}

/**
 * Hands the actions of plans to PlanSys2's performers, over `actions_hub`: `planning({ performer: plansys2Performer(ros) })`.
 * The first that offers gets the action.
 */
export function plansys2Performer(ros: RosNode, { timeoutMs = 30_000 }: Plansys2PerformerOptions = {}): Performer {
  const hub = Hub.of(ros);
  const { wall } = ros.session.driver;
  const ownName = ros.name.slice(ros.name.lastIndexOf('/') + 1);

  return async (step, { signal, progress }) => {
    let engagement: Engagement | undefined;
    const stopListening = hub.listen(step, (message) => {
      const { type, node_id: performer, completion, status } = message;
      if (engagement?.hear(message)) progress({ action: labelOf(step), performer, completion, message: status });
      if (type !== HUB.response || engagement || signal.aborted) return false;
      engagement = new Engagement(ros, step, performer);
      hub.send(HUB.confirm, step, performer);
      return true;
    });
    try {
      // An offer that came before our subscription was found would be lost, and its performer would wait for ever.
      const settling = discoveredBy(ros, hub.publisher.createdAt) - hub.now;
      if (settling > 0) await wall.sleep(settling, signal);
      for (const deadline = hub.now + timeoutMs; !engagement && !signal.aborted && hub.now < deadline; ) {
        hub.send(HUB.request, step, ownName);
        await waitUntil(
          () => signal.aborted || engagement !== undefined,
          wall,
          Math.min(REQUEST_MS, deadline - hub.now),
        );
      }
      if (engagement) return await engagement.outcome(signal);
      signal.throwIfAborted();
      const message = `No performer on ${hub.publisher.topic} offered to carry out ${labelOf(step)} within ${timeoutMs} ms.`;
      throw new ActionError('no-performer', message);
    } finally {
      stopListening();
    }
  };
}

/**
 * Stops whoever still works on a step that an earlier process handed out. The hub has no ids, so that is a performer
 * which gives feedback on the step, or which says that it runs the step's action and gives no feedback at all.
 */
export async function cancelLeftoverStep(ros: RosNode, step: Step): Promise<void> {
  const hub = Hub.of(ros);
  const { driver, graceMs } = ros.session;
  const engagements = new Map<string, Engagement>();
  const engage = (performer: string): Engagement => {
    const engagement = engagements.get(performer) ?? new Engagement(ros, step, performer);
    engagements.set(performer, engagement);
    return engagement;
  };
  const stopListening = hub.listen(step, (message) => {
    (message.type === HUB.feedback ? engage(message.node_id) : engagements.get(message.node_id))?.hear(message);
    return false;
  });
  try {
    await driver.wall.sleep(Math.max(discoveredBy(ros, hub.publisher.createdAt) - hub.now, 0) + ROLL_CALL_MS);
    for (const [performer, { action, isRunning }] of hub.heartbeats) {
      if (isRunning && action === step.action && !hub.reporters.has(performer)) engage(performer);
    }
    const inTime = new AbortController();
    const tooLate = driver.wall.sleep(graceMs, inTime.signal).then(() => {
      throw new UnknownOutcomeError(
        `${labelOf(step)} from before the restart still runs: its performer has not stopped.`,
      );
    });
    const stopped = Promise.all([...engagements.values()].map((engagement) => engagement.stop()));
    await Promise.race([stopped, tooLate]).finally(() => inTime.abort());
  } finally {
    stopListening();
  }
}
