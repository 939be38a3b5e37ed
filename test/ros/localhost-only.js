import { networkInterfaces } from 'node:os';

/**
 * The value for ROS_LOCALHOST_ONLY. The tests send goals to move, and no robot on the network may hear them. Only where
 * there is no network, as in a namespace of their own, may they run with ROS's default.
 */
export function localhostOnly() {
  const hasNetwork = Object.values(networkInterfaces()).some((addresses) =>
    addresses.some(({ internal }) => !internal),
  );
  return hasNetwork || process.env.ROS_LOCALHOST_ONLY !== '0' ? '1' : '0';
}
