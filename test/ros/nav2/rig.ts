import { connectRos, nav2Base } from 'missiontree/ros';
import { onTestFinished } from 'vitest';
import { Stack } from './stack.js';

/** A whole Nav2 with this navigator, and a client of it. It is stopped when the test ends, or by `stop`. */
export async function rig({ navigator = 'missiontree' as string | string[], args = [], moreServers = [] } = {}) {
  const stack = new Stack({ moreServers });
  const ros = await connectRos({ name: 'client', args: [], serverTimeoutMs: 20_000 });
  const stop = () => stack.stop().then(() => ros.close());
  onTestFinished(stop);
  const base = nav2Base(ros);
  await Promise.all([stack.start(navigator, ...args), base.connect({ name: 'robot', clock: ros.clock })]);
  const client = ros.action('nav2_msgs/NavigateToPose', 'navigate_to_pose');
  const go = async (pose, options = {}) => {
    const feedback = [];
    const outcome = await client.send({ pose }, { moves: false, onFeedback: (now) => feedback.push(now), ...options });
    return { ...outcome, feedback };
  };
  return { stack, ros, base, go, stop };
}
