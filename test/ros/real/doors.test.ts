import { describeDoor, rosDoor } from '../../host/door-contract.js';
import { connect, newNamespace } from './harness.js';

describeDoor(
  'over ROS 2',
  rosDoor(async () => {
    const namespace = newNamespace();
    return { server: await connect(namespace, { name: 'site' }), client: await connect(namespace) };
  }),
);
