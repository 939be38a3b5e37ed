import { rosArm } from 'missiontree/ros';
import { armContract, OBJECT_AT } from '../../kinematics/arm-contract.js';
import { PORTER } from '../../kinematics/robots.js';
import { connect, newNamespace, rclpy } from './harness.js';

armContract('ROS 2', async () => {
  const namespace = newNamespace();
  const [ros] = await Promise.all([connect(namespace), rclpy('arm.py', namespace, [PORTER, `${OBJECT_AT}`])]);
  const arm = rosArm(ros, { maxAgeMs: 20_000 });
  await arm.connect({ clock: ros.clock });
  return { arm, clock: ros.clock };
});
