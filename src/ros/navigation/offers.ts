import type { RosNode } from '../ros-node.js';

/** Gives the reason for a refusal, if it refuses. */
type Answer = () => string | undefined;

/**
 * Answers a `std_srvs/Trigger` until the returned function is called. The service itself stays, since a client that
 * has found it would else wait for ever, and refuses while nobody answers.
 */
export function offerTrigger(ros: RosNode, service: string, answer: Answer): () => void {
  const answers = ros.once(`trigger ${ros.resolve(service, 'service')}`, () => {
    const all = new Set<Answer>();
    ros.serveService('std_srvs/srv/Trigger', service, () => {
      const refusals = all.size > 0 ? [...all].map((each) => each()) : ['No mission that serves this is running.'];
      return refusals.includes(undefined) ? { success: true } : { success: false, message: refusals[0] };
    });
    return all;
  });
  answers.add(answer);
  return () => void answers.delete(answer);
}
