import { asInputError } from '../host/hosted-executor.js';
import type { Lifecycle } from '../ros/lifecycle.js';
import type { RosNode } from '../ros/ros-node.js';
import { onStopSignal, onUncaughtError } from './signals.js';

/** Keeps a managed node until a signal comes, and then shuts it down and closes it. */
export async function runManagedNode(
  ros: RosNode,
  manage: () => Promise<{ readonly lifecycle: Lifecycle; readonly autostart: boolean }>,
): Promise<void> {
  const stopped = new Promise((resolve) => {
    onStopSignal(resolve);
    onUncaughtError(resolve);
  });
  try {
    const { lifecycle, autostart } = await manage();
    try {
      if (autostart) for (const step of ['configure', 'activate']) await lifecycle.change(step);
      else
        ros.log('info', `Unconfigured. Go on with a lifecycle manager, or: ros2 lifecycle set ${ros.name} configure`);
      await stopped;
    } finally {
      await lifecycle.finalize();
    }
  } catch (error) {
    throw asInputError(error);
  } finally {
    await ros.close();
  }
}
